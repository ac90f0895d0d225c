"""What the methods share: rounds, schedules, escalation, plans and the verdict."""
