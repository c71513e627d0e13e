"""The steps that the desk offers. Each is judged by the same rules that will judge the command."""
