"""Running a plan: tasks, workers, the cluster, and what a resume may reuse."""
