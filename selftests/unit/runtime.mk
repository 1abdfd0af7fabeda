# SPDX-License-Identifier: GPL-2.0
$(call unit,daemon_files,,runtime)
$(call fuzzer,daemon_file,,runtime)
