"""Runs each line of standard input in a shell, and prints the commands and their output as the SVG of a terminal."""
import subprocess
import sys
from xml.sax.saxutils import escape

WIDTH, MARGIN, LINE_HEIGHT = 720, 16, 19
PROMPT, COMMAND, OUTPUT, BACKGROUND = "#7ec699", "#ffffff", "#c3c9d3", "#1d2330"


def lines_of(command):
    yield f'<tspan fill="{PROMPT}">$ </tspan><tspan fill="{COMMAND}">{escape(command)}</tspan>'
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", command], check=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, encoding="utf-8")
    for line in done.stdout.splitlines():
        yield escape(line.expandtabs())


lines = [line for command in sys.stdin.read().splitlines() for line in lines_of(command)]
height = 2 * MARGIN + len(lines) * LINE_HEIGHT
print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" fill="{OUTPUT}" font-size="14"',
      'font-family="ui-monospace, Consolas, DejaVu Sans Mono, monospace">')
print(f'<rect width="100%" height="100%" rx="8" fill="{BACKGROUND}"/>')
for number, line in enumerate(lines, start=1):
    print(f'<text x="{MARGIN}" y="{MARGIN + number * LINE_HEIGHT - 5}" xml:space="preserve">{line}</text>')
print("</svg>")
