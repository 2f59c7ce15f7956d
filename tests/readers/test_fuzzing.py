from tests.readers.fuzzing import fuzz


def test_mutated_files_are_read_or_refused():
    outcomes = fuzz(seed=0, count=150)
    assert min(outcomes.values()) > 15
