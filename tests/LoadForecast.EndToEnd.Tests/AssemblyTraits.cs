// These tests start a service, a tool or a linter, which takes seconds each time.
[assembly: Trait("Category", "Slow")]
