import pytest

import paretosat as ps


@pytest.fixture
def load(tmp_path):
    def load(name, content, **flags):
        (path := tmp_path / name).write_bytes(
            content if type(content) is bytes else content.encode()
        )
        return ps.load(path, **flags)

    return load
