// SPDX-License-Identifier: GPL-2.0
/* Stands in for kmod/core/memory.c, on a machine that can spare anything. */
#include "kmod/core/memory.h"

bool ler_memory_can_spare(size_t size)
{
	return true;
}

void *ler_alloc(size_t size)
{
	return kzalloc(size, LER_GFP);
}

void *ler_alloc_lasting(size_t size)
{
	return ler_alloc(size);
}
