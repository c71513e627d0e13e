"""With this folder in PYTHONPATH, the wall clock is ahead by the hours in the file CLOCK_FILE."""

import os
import threading
import time
from pathlib import Path

import time_machine

START = time.time() - time.monotonic()


def follow(file):
    hours, traveller = 0, time_machine.travel(time.time()).start()
    while True:
        if (wanted := int(file.read_text() or hours)) != hours:
            hours = wanted
            traveller.move_to(START + time.monotonic() + hours * 3600)
        time.sleep(0.05)


threading.Thread(target=follow, args=[Path(os.environ["CLOCK_FILE"])], daemon=True).start()
