// SPDX-License-Identifier: GPL-2.0
/*
 * The hops of paths that follow a route, as rows. The cross-connects have the
 * path's index, which the module gives to no other. A path without hops keeps one,
 * whose out-segment is missing, so that a manager sees it down.
 */
#include <string.h>

#include "agent/mib/lsr/lsr.h"

#define PATH_LEN 4 /* of the index of any path that has a name */

static const uint8_t prefix[] = { 0xff, 0xfe };

#define HOP_LEN (sizeof(prefix) + PATH_LEN + 1)

struct ler_index followed_index(const struct ler_lsp_row *lsp, uint32_t hop)
{
	struct ler_index index = { HOP_LEN };

	memcpy(mempcpy(index.octets, prefix, sizeof(prefix)), lsp->index.octets,
	       PATH_LEN);
	index.octets[HOP_LEN - 1] = hop;
	return index;
}

static bool is_hop(const struct ler_index *index)
{
	return index->len == HOP_LEN &&
	       !memcmp(index->octets, prefix, sizeof(prefix));
}

static struct ler_index path_of(const struct ler_index *hop)
{
	struct ler_index path = { PATH_LEN };

	memcpy(path.octets, hop->octets + sizeof(prefix), PATH_LEN);
	return path;
}

static int scan(const struct ler_index *from, unsigned int hint,
		bool (*fn)(const void *row, void *data), void *data)
{
	static struct ler_lsp_row key; /* large */

	key.index = from->len < PATH_LEN ? (struct ler_index){ PATH_LEN } :
					   *from;
	return kernel_scan(&ler_follower_type, &key, hint, fn, data);
}

static bool note_first(const void *row, void *index)
{
	*(struct ler_index *)index = ((const struct ler_lsp_row *)row)->index;
	return false;
}

bool followed_has_index(const struct ler_index *index)
{
	struct ler_index path = path_of(index), first = {};

	return is_hop(index) && !scan(&path, 1, note_first, &first) &&
	       !lsr_index_compare(&first, &path);
}

struct fetch {
	struct mib_window *window;
	followed_fn *offer;
};

static bool offer_path(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	const struct fetch *fetch = data;
	bool wanted = lsp->index.len == PATH_LEN;

	for (uint32_t hop = 1; wanted && hop <= (lsp->hop_count ?: 1); hop++)
		wanted = fetch->offer(lsp, hop, fetch->window);
	return wanted;
}

int followed_fetch_paths(const struct ler_index *from,
			 struct mib_window *window, followed_fn *offer)
{
	if (from->len > PATH_LEN)
		return 0;
	return scan(from, mib_window_size(window), offer_path,
		    &(struct fetch){ window, offer });
}

int followed_fetch_hops(const struct ler_index *from, struct mib_window *window,
			followed_fn *offer)
{
	struct ler_index path = is_hop(from) ? path_of(from) :
					       (struct ler_index){};

	if (from->len > HOP_LEN)
		return 0;
	return followed_fetch_paths(&path, window, offer);
}
