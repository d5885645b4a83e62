"""Pictures. matplotlib is an extra, so this package is imported only when one is asked for."""
