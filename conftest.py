def pytest_collectstart(collector):
    """The notice of compiling is Markdown, and appears only at first use. nbval passes it over."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/markdown",)
