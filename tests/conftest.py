import pytest
from hypothesis import settings

import replicator as rp

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def read(tmp_path):
    """Give a function that saves text or bytes, and reads the matrix back."""

    def read(content, **options):
        path = tmp_path / "matrix.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return rp.read_matrix(path, **options)

    return read
