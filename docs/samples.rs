// README.md
