"""The screens. Each declares its keys as bindings, which give the footer, menu and help."""
