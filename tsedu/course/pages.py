"""The frame of a self-contained web page, for reports and feedback."""

from html import escape

_STYLE = """
body {font: 17px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 960px;
      margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere}
h2 {margin-top: 1.6em; font-size: 1.25em}
img {max-width: 100%}
table {border-collapse: collapse}
thead {border-bottom: 1px solid #808080}
tbody tr:nth-child(even) {background: #f4f4f4}
pre {background: #f4f4f4; padding: .7em; white-space: pre-wrap; font-size: .85em}
.note {border-left: 4px solid #E69F00; padding-left: .6em}
"""


def html_page(title: str, body: str) -> str:
    """A whole page, which runs no script and fetches nothing. ``body`` must be escaped already."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n<body>\n{body}\n</body></html>\n"
    )
