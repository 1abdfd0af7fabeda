/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Encapsulations: one-way tunnels to an endpoint. Each is a path with hops, as
 * an LSP is, and can be reached in three ways:
 *
 *   rule --------------------------------> ENCAP -> hops -> wrap
 *   rule ---------------> ENDPOINT ------> ENCAP
 *   route -> device ----> ENCAP_ID ------> ENCAP
 *
 * Its hops follow the route to the endpoint. The rows are under ln->lock.
 */
#ifndef LER_ENCAP_H
#define LER_ENCAP_H

#include "kmod/path/path.h"

#define LER_ENCAP_IFNAME "ler0"

/* An entry of the index by endpoint. A row has one for each of its colours. */
struct ler_listing {
	struct rb_node node;
	struct ler_endpoint_key key;
	char name[LER_NAME_SIZE];
};

struct ler_encap_row {
	struct rb_node node;
	char name[LER_NAME_SIZE];
	struct rb_node by_id;
	u32 id;
	char id_name[LER_NAME_SIZE]; /* so that a transaction may swap two ids */

	struct ler_wrap *wrap;
	struct ler_labels entries;
	struct ler_labels colors;
	u32 vni;
	u8 payload;
	bool routes_only;
	bool drop_on_down;
	bool learned;

	struct ler_path *path;
	struct ler_path *id_path;
	struct ler_perf *perf;
	u32 listing_count;
	struct ler_listing listings[];
};

struct ler_encap_net {
	struct ler_table rows, by_id, by_endpoint;
	bool listening; /* under ln->batch_lock */
};

/* row.c. Names are zero-padded. */
struct ler_encap_row *ler_encap_find(struct ler_net *ln, const char *name);
struct ler_encap_row *ler_encap_find_id(struct ler_net *ln, u32 id);
void ler_encap_tables_init(struct ler_encap_net *en);

/* net.c */
extern const struct ler_subsys ler_encap_subsys;

/* compile.c */
struct ler_fwd *ler_encap_build(struct ler_txn *txn, struct ler_path *path,
				struct ler_hop_spec *hops);

/*
 * device.c. Before and after a transaction, under ln->batch_lock alone: set up what an
 * encap-add or encap-set will need, and take down what no row needs.
 */
int ler_encap_reserve(struct ler_net *ln, struct nlattr **tb, bool check_only,
		      struct netlink_ext_ack *extack);
void ler_encap_sync(struct ler_net *ln);
void ler_encap_net_stop(struct ler_net *ln);

/* pmtu.c */
int ler_pmtu_listen(struct ler_net *ln, bool wanted);

#endif
