"""Arguments that are shares, such as 0.05 or 5%."""

import argparse


def share(text: str) -> float:
    number = text.strip()
    try:
        return float(number[:-1]) / 100 if number.endswith("%") else float(number)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a share such as 0.05 or 5%") from None


def shares(text: str) -> float | list[float]:
    """One share, or several between commas."""
    parts = [share(part) for part in text.split(",")]
    return parts if len(parts) > 1 else parts[0]
