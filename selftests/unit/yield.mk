# SPDX-License-Identifier: GPL-2.0

yield-wraps := -Wl,--wrap=memcpy -Wl,--wrap=memset

# The cores are compiled once more, to count their basic blocks.
$(call unit,yield,$(wildcard kmod/classifier/*.c) $(meter-core),shim ruleset \
	-fsanitize-coverage=trace-pc $(yield-wraps))
