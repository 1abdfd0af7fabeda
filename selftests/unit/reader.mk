# SPDX-License-Identifier: GPL-2.0
$(call unit,reader_parts,,reader)
$(call fuzzer,package,,reader)
$(call fuzzer,ledger,,reader)
