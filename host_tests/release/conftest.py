"""What releases 0.1.0 (commit 9b41564) and 0.2.0 (bb84455) promised. These tests stay for good.

They use only the names, files and protocols of those releases. If one fails, mend the product:
never the test, nor a file in v0_1_0/ or v0_2_0/. What 0.2.0 added is in test_0_2_*.py.
"""

import pytest

from command_bench import bench, library  # noqa: F401


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
