"""The shared vocabulary: incidence, requirements, settings, results and their verification."""
