"""Checks that a page quotes the numbers that the workflow computed."""

import re


def assert_quoted(page, heading, *quotes):
    """Under the first heading that holds these words, each quote stands once, and in this order.

    A quote is a number, or a phrase that ties numbers to their meaning, such as "from 80% to 99%".
    A number that the section has twice needs a phrase, since the other one could hide a slip.
    """
    sections = re.split(r"\n#+ ", page)
    section = next(part for part in sections if heading in part.partition("\n")[0])
    text = " ".join(section.split())
    places = []
    for quote in map(str, quotes):
        # 12 is not quoted by 112, 0.12, 12.5 or P-SW-AIC-12.
        whole = rf"(?<![\w.])(?<![A-Z]-){re.escape(quote)}(?!\d|\.\d)"
        found = [match.start() for match in re.finditer(whole, text)]
        assert len(found) == 1, f"{quote!r} stands {len(found)} times under {heading!r}, not once"
        places.append(found[0])
    assert places == sorted(set(places)), f"{quotes} stand in another order under {heading!r}"
