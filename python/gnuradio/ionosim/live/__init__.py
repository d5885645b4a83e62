"""The flowgraph of `ionosim live`: a source, the channel and a sink, one way or two."""
