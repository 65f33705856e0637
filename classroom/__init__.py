"""The lesson: joining, cases, bots, the console, results and the debrief."""
