"""Why ICE fails where it fails: four suspected causes, each with runs that could refute it."""
