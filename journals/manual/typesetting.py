"""A program that turns the manual's HTML, on its input, into the PDF."""

import os
import sys

from forms_du.engine import render_pdf

if __name__ == "__main__":
    os.nice(5)  # trains come first
    sys.stdout.buffer.write(render_pdf(sys.stdin.buffer.read().decode(), "manual"))
