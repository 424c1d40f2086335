"""The settings of ICE that each question compares. One that is "told" gets the true blocks."""

from typing import Any

DEFAULT_TABLES = "PDT-SWT-BIC-0.1"
SHORT_DEFAULT_TABLES = "PDT-SWT-BIC-0.1, ξ = 0.03"
FREQUENCY_TABLES = "P-SWT-BIC-0.1"
AIC = "P-SW-AIC-0.0"
AIC_LIMITED = "P-SW-AIC-0.0, at most 5 keys"
AIC_TOLD = "P-SW-AIC-0.0, true blocks"
BIC = "P-SW-BIC-0.0"
AIC_TRANSFER = "P-SWT-AIC-0.0"
BIC_TRANSFER = "P-SWT-BIC-0.0"
HIGH_RATE = "P-SW-AIC-0.5"
HIGH_RATE_TOLD = "P-SW-AIC-0.5, true blocks"
LOW_RATE = "P-SW-AIC-0.1"
LOW_RATE_BIC = "P-SW-BIC-0.1"
BLOCKS_OF_5 = "P-SW-AIC-0.0, blocks of 5"
LENGTH_50 = "P-SW-AIC-0.0, length 50"
BLOCKS_OF_4 = "P-SW-AIC-0.0, blocks of 4"
BLOCKS_OF_6 = "P-SW-AIC-0.0, blocks of 6"
BLOCKS_OF_4_TOLD = "P-SW-AIC-0.0, true blocks of 4"

ARMS: dict[str, dict[str, dict[str, Any]]] = {
    "tables": {
        DEFAULT_TABLES: {},
        SHORT_DEFAULT_TABLES: {"xi": 0.03},
        FREQUENCY_TABLES: {},
        BIC_TRANSFER: {},
    },
    "aic": {
        AIC: {},
        AIC_LIMITED: {"max_factor_size": 5},
        AIC_TOLD: {"reading": "true-blocks"},
        BIC: {},
        AIC_TRANSFER: {},
        BIC_TRANSFER: {},
    },
    "rescaling": {
        HIGH_RATE: {},
        HIGH_RATE_TOLD: {"reading": "true-blocks"},
        AIC_TOLD: {"reading": "true-blocks"},
        LOW_RATE: {},
        LOW_RATE_BIC: {},
    },
    "supply": {
        BLOCKS_OF_5: {},
        LENGTH_50: {"blocks": 10},
        BLOCKS_OF_4: {"block_size": 4},
        BLOCKS_OF_6: {"block_size": 6},
        BLOCKS_OF_4_TOLD: {"block_size": 4, "reading": "true-blocks"},
    },
}
"""By a name that starts with the variant, what the arm changes in its cells."""
