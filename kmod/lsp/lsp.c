// SPDX-License-Identifier: GPL-2.0
/* Adding, changing and deleting named paths. */
#include <linux/jhash.h>

#include "kmod/lsp/lsp.h"

/* Indexes that come from names keep clear of those that managers count up. */
#define NAMED_INDEX_BIT BIT(31)

const struct ler_table_type ler_lsp_index_type = {
	.key_len = sizeof(struct ler_index),
};

struct ler_lsp *ler_lsp_find_index(struct ler_lsp_net *pn,
				   const struct ler_index *index)
{
	return rb_entry_safe(ler_table_find(&pn->lsps_by_index, index),
			     struct ler_lsp, by_index);
}

/* @name is zero-padded. */
struct ler_lsp *ler_lsp_find(struct ler_lsp_net *pn, const char *name)
{
	struct ler_index index;

	if (ler_lsp_name_is_index(name, &index))
		return ler_lsp_find_index(pn, &index);
	return rb_entry_safe(ler_table_find(&pn->lsps, name), struct ler_lsp,
			     node);
}

/* Up if any cross-connect is. */
u8 ler_lsp_admin(struct ler_lsp_net *pn, const struct ler_lsp *lsp)
{
	const struct ler_xc *xc;
	u8 admin = lsp->admin;

	ler_for_each_head_xc(xc, pn, &lsp->index) {
		admin = xc->admin;
		if (admin == LER_ADMIN_UP)
			break;
	}
	return admin;
}

static void lsp_free(struct rb_node *row)
{
	struct ler_lsp *lsp = rb_entry(row, struct ler_lsp, node);

	ler_path_put(lsp->path);
	ler_path_put(lsp->backup);
	ler_perf_put(lsp->perf);
	ler_port_put(lsp->follow.vrf);
	if (lsp->colored)
		ler_path_put(lsp->colored->egress);
	kfree(lsp->colored);
	kfree(lsp);
}

static void changed(struct ler_txn *txn, const struct ler_lsp *lsp,
		    enum ler_verb verb)
{
	ler_path_mark(lsp->path);
	ler_path_touch(txn->ln, LER_PATH_LSP_NAME, lsp->name);
	ler_txn_note(txn, LER_TABLE_ID_LSP, verb, 0, lsp->name);
}

static int index_color(struct ler_txn *txn, struct ler_lsp *lsp,
		       ler_table_change_fn *apply)
{
	if (!lsp->colored)
		return 0;
	lsp->colored->path = lsp->path;
	return ler_colored_index(txn, lsp->colored, apply);
}

static int index_follower(struct ler_txn *txn, struct ler_lsp *lsp,
			  ler_table_change_fn *apply)
{
	if (!ler_lsp_follows(lsp))
		return 0;
	return apply(txn, &txn->ln->lsp->followers, &lsp->as_follower);
}

static int lsp_unlink(struct ler_txn *txn, struct ler_lsp *lsp)
{
	struct ler_lsp_net *pn = txn->ln->lsp;

	return index_color(txn, lsp, ler_table_remove)		  ?:
		       index_follower(txn, lsp, ler_table_remove) ?:
		       ler_table_remove(txn, &pn->lsps_by_index, &lsp->by_index) ?:
		       ler_table_remove(txn, &pn->lsps, &lsp->node);
}

/* Consumes @lsp. */
static int lsp_link(struct ler_txn *txn, struct ler_lsp *lsp,
		    struct ler_lsp *old)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_path *path;
	int err;

	path = ler_path_get(txn, LER_PATH_LSP, &lsp->index);
	err = PTR_ERR_OR_ZERO(path);
	if (!err) {
		lsp->path = path;
		lsp->perf = ler_perf_inherit(old ? old->perf : NULL, txn->now);
		err = lsp->perf ? 0 : -ENOMEM;
	}
	if (!err && old)
		err = lsp_unlink(txn, old);
	if (err) {
		lsp_free(&lsp->node);
		return err;
	}

	changed(txn, lsp, old ? LER_VERB_SET : LER_VERB_ADD);
	return ler_table_insert(txn, &pn->lsps, &lsp->node) ?:
		       ler_table_insert(txn, &pn->lsps_by_index, &lsp->by_index) ?:
		       index_follower(txn, lsp, ler_table_insert) ?:
		       index_color(txn, lsp, ler_table_insert);
}

static struct ler_lsp *lsp_alloc(const char *name,
				 const struct ler_index *index,
				 const struct nlattr *descr)
{
	int descr_len = descr ? nla_len(descr) : 0;
	struct ler_lsp *lsp;

	lsp = kzalloc(struct_size(lsp, descr, descr_len), LER_GFP);
	if (lsp) {
		if (descr)
			lsp->descr_len =
				nla_memcpy(lsp->descr, descr, descr_len);
		strscpy(lsp->name, name, sizeof(lsp->name));
		lsp->index = *index;
		lsp->follower_key = *index;
		lsp->admin = LER_ADMIN_UP;
	}
	return lsp;
}

/* A cross-connect is about to be added: see that it has a path to be part of. */
int ler_lsp_admit_xc(struct ler_txn *txn, const struct ler_index *index)
{
	struct ler_lsp *lsp = ler_lsp_find_index(txn->ln->lsp, index);
	char name[LER_NAME_SIZE];

	if (lsp && ler_lsp_follows(lsp))
		return ler_refuse(
			txn, NULL, -EBUSY,
			"this index belongs to a path that follows a route");
	if (lsp)
		return 0;
	lsp = lsp_alloc(ler_index_format(index, LER_INDEX_NAME_PREFIX, name),
			index, NULL);
	return lsp ? lsp_link(txn, lsp, NULL) : -ENOMEM;
}

static int lsp_remove(struct ler_txn *txn, struct ler_lsp *lsp)
{
	changed(txn, lsp, LER_VERB_DEL);
	return lsp_unlink(txn, lsp);
}

/* A transaction deleted a cross-connect. If it leaves none, the path goes too. */
int ler_lsp_prune(struct ler_txn *txn, const struct ler_index *index)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_lsp *lsp = ler_lsp_find_index(pn, index);

	if (!lsp || ler_lsp_follows(lsp) ||
	    ler_table_first_of(&pn->xcs, index, sizeof(*index)))
		return 0;
	return lsp_remove(txn, lsp);
}

static void choose_index(struct ler_lsp_net *pn, const char *name,
			 struct ler_index *index)
{
	u32 number = jhash(name, strlen(name), 0);

	if (ler_lsp_name_is_index(name, index))
		return;
	do
		ler_index_from_number(index, number++ | NAMED_INDEX_BIT);
	while (ler_lsp_find_index(pn, index));
}

static int parse_options(struct ler_txn *txn, struct nlattr **tb,
			 struct ler_push_options *options)
{
	const struct nlattr *map = tb[LER_A_LSP_TC_MAP];

	options->pipe_ttl = ler_get_u8(tb[LER_A_LSP_PIPE_TTL], 0);
	options->entropy = tb[LER_A_LSP_ENTROPY];
	options->tc = ler_get_u8(tb[LER_A_LSP_TC], 0);
	options->has_tc = tb[LER_A_LSP_TC];
	options->has_tc_map = map;
	if (!map)
		return 0;
	if (options->has_tc)
		return ler_refuse(
			txn, map, -EINVAL,
			"the traffic class is either fixed or mapped");

	nla_memcpy(options->tc_map, map, sizeof(options->tc_map));
	for (int dscp = 0; dscp < LER_DSCPS; dscp++)
		if (options->tc_map[dscp] > 7)
			return ler_refuse(txn, map, -ERANGE,
					  "a traffic class is at most 7");
	return 0;
}

static int parse_backup(struct ler_txn *txn, const struct nlattr *attr,
			struct ler_lsp *lsp)
{
	char name[LER_NAME_SIZE] = {};
	struct ler_index index;
	struct ler_path *path;

	if (!attr)
		return 0;
	ler_get_string(attr, name, sizeof(name));
	if (!strcmp(name, lsp->name) || (ler_lsp_name_is_index(name, &index) &&
					 ler_index_equal(&index, &lsp->index)))
		return ler_refuse(txn, attr, -ELOOP,
				  "a path cannot be its own backup");
	path = ler_path_get_lsp(txn, name);
	if (IS_ERR(path))
		return PTR_ERR(path);
	lsp->backup = path;
	return 0;
}

static int parse_vrf(struct ler_txn *txn, const struct nlattr *attr,
		     struct ler_lsp *lsp)
{
	char name[IFNAMSIZ] = {};
	struct ler_port *port;

	if (!attr)
		return 0;
	ler_get_string(attr, name, sizeof(name));
	port = ler_port_get(txn, name);
	if (IS_ERR(port))
		return PTR_ERR(port);
	port->has_followers = true;
	lsp->follow.vrf = port;
	return 0;
}

static int parse_follow(struct ler_txn *txn, struct nlattr **tb,
			struct ler_lsp *lsp)
{
	const struct nlattr *address = tb[LER_A_LSP_FOLLOW];
	const struct nlattr *label = tb[LER_A_LSP_FOLLOW_LABEL];
	const struct nlattr *inner = tb[LER_A_LSP_INNER];
	const struct nlattr *follow = address ?: label;
	int err;

	if (follow && tb[LER_A_LSP_HOP])
		return ler_refuse(
			txn, follow, -EINVAL,
			"a path has next hops or follows a route, not both");
	if (address && label)
		return ler_refuse(
			txn, label, -EINVAL,
			"a path follows an address or a label, not both");
	if (tb[LER_A_LSP_FOLLOW_VRF] && !address)
		return ler_refuse(
			txn, tb[LER_A_LSP_FOLLOW_VRF], -EINVAL,
			"only a path that follows an address has a VRF");
	if (inner && !follow)
		return ler_refuse(
			txn, inner, -EINVAL,
			"only a path that follows a route has inner labels");
	lsp->require_label = tb[LER_A_LSP_REQUIRE_LABEL];
	if (lsp->require_label && !follow)
		return ler_refuse(
			txn, tb[LER_A_LSP_REQUIRE_LABEL], -EINVAL,
			"only a path that follows a route can require a label of it");

	err = ler_via_get(txn, address, &lsp->follow.to);
	if (label) {
		lsp->follow.to.family = AF_MPLS;
		lsp->follow.to.v4 = htonl(nla_get_u32(label));
	}
	return err						      ?:
		       ler_labels_get(txn, inner, &lsp->follow.inner) ?:
		       parse_vrf(txn, tb[LER_A_LSP_FOLLOW_VRF], lsp);
}

static int parse_color(struct ler_txn *txn, struct nlattr **tb,
		       struct ler_lsp *lsp)
{
	struct ler_colored *colored;
	struct ler_path *egress;
	int err;

	if (!tb[LER_A_LSP_ENDPOINT] &&
	    (tb[LER_A_LSP_COLOR] || tb[LER_A_LSP_PREFERENCE] ||
	     tb[LER_A_LSP_ADJACENT]))
		return ler_refuse(
			txn, NULL, -EINVAL,
			"color, preference and adjacent are about an endpoint, and there is none");
	if (!tb[LER_A_LSP_ENDPOINT])
		return 0;
	colored = kzalloc(sizeof(*colored), LER_GFP);
	if (!colored)
		return -ENOMEM;
	lsp->colored = colored;
	colored->color = htonl(ler_get_u32(tb[LER_A_LSP_COLOR], 0));
	colored->rank = htonl(
		~ler_get_u32(tb[LER_A_LSP_PREFERENCE], LER_PREFERENCE_DEFAULT));
	colored->adjacent = tb[LER_A_LSP_ADJACENT];
	err = ler_endpoint_get(txn, tb[LER_A_LSP_ENDPOINT], &colored->endpoint);
	if (err)
		return err;
	egress = ler_path_get(txn, LER_PATH_EGRESS, &colored->endpoint);
	if (IS_ERR(egress))
		return PTR_ERR(egress);
	colored->egress = egress;
	return 0;
}

static int lsp_write(struct ler_txn *txn, struct nlattr **tb, const char *name,
		     struct ler_lsp *old)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	u8 was = old ? ler_lsp_admin(pn, old) : LER_ADMIN_UP;
	u8 admin = ler_get_u8(tb[LER_A_LSP_ADMIN], was);
	struct ler_index index;
	struct ler_lsp *lsp;
	int err;

	if (old)
		index = old->index;
	else
		choose_index(pn, name, &index);
	lsp = lsp_alloc(old ? old->name : name, &index, tb[LER_A_LSP_DESCR]);
	if (!lsp)
		return -ENOMEM;
	lsp->admin = admin;
	lsp->drop_on_down = tb[LER_A_LSP_DROP_ON_DOWN];
	if (old) {
		lsp->up = old->up;
		lsp->on_backup = old->on_backup;
	}

	err = parse_options(txn, tb, &lsp->options) ?:
		      parse_follow(txn, tb, lsp)    ?:
		      parse_color(txn, tb, lsp)	    ?:
		      parse_backup(txn, tb[LER_A_LSP_BACKUP], lsp);
	if (err) {
		lsp_free(&lsp->node);
		return err;
	}
	err = lsp_link(txn, lsp, old);
	if (err)
		return err;

	if (ler_lsp_follows(lsp))
		return ler_hops_remove(txn, &index);
	if (tb[LER_A_LSP_HOP])
		return ler_hops_write(txn, &index, admin);
	return admin == was ? 0 : ler_hops_set_admin(txn, &index, admin);
}

static void parse_key(struct nlattr **tb, void *name)
{
	ler_get_string(tb[LER_A_LSP_NAME], name, LER_NAME_SIZE);
}

const struct ler_table_type ler_lsp_type = {
	.key_len = LER_NAME_SIZE,
	.max_rows = LER_LSP_COUNT_MAX,
	.full = "there can be at most " __stringify(LER_LSP_COUNT_MAX) " paths",
	.free = lsp_free,
	.cmd = LER_CMD_LSP_GET,
	.limit_attr = LER_A_LSP_LIMIT,
	.origin_attr = LER_A_LSP_ORIGIN,
	.missing = "no such path",
	.exists = "a path of this name exists",
	.parse_key = parse_key,
	.fill = ler_lsp_fill,
};

static void parse_index(struct nlattr **tb, void *index)
{
	ler_index_get(tb[LER_A_LSP_INDEX], index);
}

static int fill_follower(struct sk_buff *skb, struct ler_net *ln,
			 struct rb_node *row)
{
	return ler_table_fill(
		&ler_lsp_type, skb, ln,
		&rb_entry(row, struct ler_lsp, as_follower)->node);
}

const struct ler_table_type ler_follower_type = {
	.key_len = sizeof(struct ler_index),
	.cmd = LER_CMD_FOLLOWER_GET,
	.limit_attr = LER_A_LSP_LIMIT,
	.parse_key = parse_index,
	.fill = fill_follower,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	char name[LER_NAME_SIZE] = {};
	struct ler_lsp *old;
	int err;

	parse_key(tb, name);
	if (!name[0])
		return ler_refuse(txn, tb[LER_A_LSP_NAME], -EINVAL,
				  "a path needs a name");
	old = ler_lsp_find(pn, name);
	err = PTR_ERR_OR_ZERO(ler_table_subject(txn, &pn->lsps,
						old ? old->name : name, verb));
	if (err)
		return err;
	if (verb == LER_VERB_DEL)
		return ler_hops_remove(txn, &old->index) ?:
							   lsp_remove(txn, old);
	return lsp_write(txn, tb, name, old);
}

LER_NL_CHANGE_HANDLERS(lsp)
LER_NL_DUMP_HANDLER(lsp, lsp->lsps)
LER_NL_DUMP_HANDLER(follower, lsp->followers)

int ler_nl_lsp_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	char name[LER_NAME_SIZE] = {};
	struct ler_lsp *lsp;
	int err;

	parse_key(info->attrs, name);
	mutex_lock(&ln->lock);
	lsp = ler_lsp_find(ln->lsp, name);
	err = ler_table_reply(&ln->lsp->lsps, info, lsp ? &lsp->node : NULL);
	mutex_unlock(&ln->lock);
	return err;
}
