from pathlib import Path

ROOT = Path(__file__).parents[1]
FIGURES = ROOT / "figures"
PUBLISHED = ROOT / "config/fig2_published.csv"
FLOW_SHOPS = ROOT / "config/flow_shops.csv"
