"""The strategies that drive the native searches."""
