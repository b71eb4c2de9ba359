"""Damaged copies of a file, for property tests."""

import re

from hypothesis import strategies as st

_DEBRIS = [
    *(bytes([letter]) for letter in b"\0\n\r\t ,;:\"'#[]{}()&*!|>-.%@\\\xff\xe9"),
    *b"nan .nan .inf -inf 1e999 1e308 1e-320 -1 0 0.5 999999999 4294967296 null true ~ ~x".split(),
    *b"[] {} [[1]] {a:\tb} &a *a <<: --- !!binary . .. / \xef\xbb\xbf \xff\xfe".split(b" "),
    *(text.encode() for text in ("\u00b2", "\u0663", "\u2028", '"\\ud800"', '"\\0"', "")),
    b"9" * 5000,
    b"x" * 300,
]


@st.composite
def damaged(draw, content):
    """Up to three cuts, repeats, stray bytes and replaced words."""
    for _ in range(draw(st.integers(1, 3))):
        first = draw(st.integers(0, len(content)))
        last = first + draw(st.sampled_from([0, 1, 2, 8, 40, len(content)]))
        words = [match.span() for match in re.finditer(rb"[\w.]+|\[[^][]*\]|\{[^{}]*\}", content)]
        if words and draw(st.integers(0, 3)):
            first, last = draw(st.sampled_from(words))
        repeated = st.just(content[first:last] * 2)
        filling = draw(st.sampled_from(_DEBRIS) | st.binary(max_size=3) | repeated)
        content = content[:first] + filling + content[last:]
    return content
