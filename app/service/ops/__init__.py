"""Starting, upgrading, backing up and tidying a deployment."""
