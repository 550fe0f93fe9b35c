// These tests start a browser, which takes seconds each time.
[assembly: Trait("Category", "Slow")]
