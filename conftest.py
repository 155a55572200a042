def pytest_collectstart(collector):
    """The notice of compiling is Markdown, and appears only on first use. nbval must pass it over."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/markdown",)
