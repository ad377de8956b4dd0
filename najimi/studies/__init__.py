"""The papers' comparison of methods, on any domains: `cells` run it, and `report` shows it."""
