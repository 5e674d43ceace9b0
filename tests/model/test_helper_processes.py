import pytest

from probeselect.model.helper_processes import Helper, HelperDied

NOISY = """
import os
from probeselect.model.helper_processes import join_parent
print("a banner at import, with no end of line", end="", flush=True)
asked, answer = join_parent()
for number in asked:
    os.write(1, b"a banner from C")
    print("and from Python", flush=True)
    answer(12 // number)
"""


def test_what_a_helper_prints_stays_out_of_its_answers(tmp_path, monkeypatch):
    (tmp_path / "noisy.py").write_text(NOISY)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    helper = Helper("noisy")
    try:
        for number in 3, 4:
            helper.send(number)
            assert helper.receive() == 12 // number
        helper.send(0)
        with pytest.raises(HelperDied):
            helper.receive()
    finally:
        helper.end()
