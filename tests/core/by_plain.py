"""The reference ICE's scores and search, for the kernels' keys: a column per solution."""

from functools import cache, partial

from rkice import plain
from rkice.core.constants import PAPER


def scorer(keys, variant, constants=PAPER):
    settings = plain.Settings("", 0, 0, *variant.parts[:3], 0, 0, **vars(constants))
    if variant.model == "N":
        return cache(partial(plain.normal_score, settings, keys.T))
    return cache(partial(plain.table_score, settings, plain.ranks(keys.T)))


def learn(keys, variant, constants=PAPER):
    return plain.factorize(len(keys), variant.operations, scorer(keys, variant, constants))
