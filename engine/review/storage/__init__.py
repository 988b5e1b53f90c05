"""How decisions are kept on the disk, and how they find their study and their waves again."""
