"""Judging a modem by a table of requirements."""

from ionosim.conform.judge import conform
from ionosim.conform.table import load_table, table_names

__all__ = ["conform", "load_table", "table_names"]
