"""Simulated readings of a whole wall, with the light of `tests.rooms`, and the walls to read."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np

from tests.rooms import Room
from tilegamut import Readings, optimize_gamut

COLOURS = np.array([[1, 1, 1], [0.5, 0.5, 0.5], [0, 0, 0], [1, 0, 0], [0.35, 0.5, 0.75]])


@cache
def room_and_devices():
    room = Room.grid(2, 2, keystone=0.03)
    return room, room.devices(noise=0)


def unread(device):
    return replace(device, field=None, place_readings=None)


def quietly(solver, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return solver(*arguments, **options)


@cache
def solved(**options):
    room, devices = room_and_devices()
    return quietly(optimize_gamut, devices, layout=room.layout, white="D65", **options)


def as_readings(light, places, colours=COLOURS, name="wall", noise=0.0, seed=0):
    """`light` has shape (colours, places, 3)."""
    XYZ = light.reshape(-1, 3)
    XYZ = XYZ * np.random.default_rng(seed).normal(1, noise, XYZ.shape)
    rgb, at = np.repeat(colours, len(places), axis=0), np.tile(places, (len(colours), 1))
    return Readings(name, rgb, XYZ, at)


def light_of(room, correct, places, colours=COLOURS):
    return room.flat_colours(correct, places, size=(320, 180), colours=colours)
