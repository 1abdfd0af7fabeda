// SPDX-License-Identifier: GPL-2.0
#include <linux/btf.h>
#include <linux/btf_ids.h>

BTF_KFUNCS_START(probe)
BTF_KFUNCS_END(probe)
