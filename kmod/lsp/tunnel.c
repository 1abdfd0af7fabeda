// SPDX-License-Identifier: GPL-2.0
/* Manually configured tunnels, and the history of their state. */
#include <linux/jhash.h>

#include "kmod/core/tracepoints.h"
#include "kmod/lsp/lsp.h"
#include "kmod/lsp/tunif.h"

const struct ler_table_type ler_tunnel_name_type = { .key_len = LER_NAME_SIZE };

static struct ler_tunnel *to_tunnel(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_tunnel, node);
}

static struct ler_tunnel *find_name(struct ler_lsp_net *pn, const char *name)
{
	return rb_entry_safe(ler_table_find(&pn->tunnels_by_name, name),
			     struct ler_tunnel, by_name);
}

struct ler_tunnel *ler_tunnel_of(struct ler_lsp_net *pn,
				 const struct ler_path_key *key)
{
	if (key->kind == LER_PATH_TUNNEL)
		return to_tunnel(ler_table_find(&pn->tunnels, &key->tunnel));
	if (key->kind == LER_PATH_TUNNEL_NAME)
		return find_name(pn, key->name);
	return NULL;
}

static int put_state(struct sk_buff *skb, const struct ler_tunnel *tunnel)
{
	const struct ler_tunnel_key *key = &tunnel->key;
	struct ler_route route;

	ler_path_status(tunnel->path, &route);
	return nla_put_u32(skb, LER_A_TUNNEL_ID, ntohl(key->id)) ||
	       nla_put_u32(skb, LER_A_TUNNEL_INSTANCE, ntohl(key->instance)) ||
	       nla_put_u32(skb, LER_A_TUNNEL_INGRESS, ntohl(key->ingress)) ||
	       nla_put_u32(skb, LER_A_TUNNEL_EGRESS, ntohl(key->egress)) ||
	       nla_put_string(skb, LER_A_TUNNEL_NAME, tunnel->name) ||
	       nla_put_u8(skb, LER_A_TUNNEL_ADMIN, tunnel->admin) ||
	       nla_put_u8(skb, LER_A_TUNNEL_OPER, route.oper) ||
	       ler_put_flag(skb, LER_A_TUNNEL_ON_BACKUP, route.on_backup);
}

/* Differs when packets take other labels or next hops. Never 0. */
static u32 signature(const struct ler_fwd *fwd)
{
	u32 hash = 0;

	for (int i = 0; i < fwd->hop_count; i++) {
		const struct ler_hop *hop = &fwd->hops[i];

		hash = jhash(hop->port->name, IFNAMSIZ, hash);
		hash = jhash(&hop->nhlfe.via, sizeof(hop->nhlfe.via), hash);
		hash = jhash(hop->nhlfe.labels, sizeof(hop->nhlfe.labels),
			     hash);
	}
	return hash ?: 1;
}

/* Returns whether listeners should hear of it. */
static bool record(struct ler_tunnel_history *history,
		   const struct ler_route *route)
{
	bool moved = history->on_backup != route->on_backup;
	u64 now = ktime_get_ns();

	history->on_backup = route->on_backup;
	if (route->lsp) {
		u32 current_path = signature(route->lsp);

		if (history->path_signature &&
		    history->path_signature != current_path) {
			history->path_changes++;
			history->path_changed = now;
		}
		history->path_signature = current_path;
	}
	if (!route->lsp == !history->up_since)
		return moved;

	history->transitions++;
	if (route->lsp) {
		history->up_since = now;
		history->first_up = history->first_up ?: now;
	} else {
		history->up_time += now - history->up_since;
		history->up_since = 0;
	}
	return true;
}

void ler_tunnel_settle(struct ler_path *path)
{
	struct ler_lsp_net *pn = path->ln->lsp;
	struct ler_tunnel *tunnel;
	struct ler_route route;
	struct sk_buff *skb;

	if (path->key.kind != LER_PATH_TUNNEL)
		return;
	tunnel = ler_tunnel_of(pn, &path->key);
	ler_path_status(path, &route);
	pn->tunnels_up += !!route.lsp - path->tunnel_up;
	path->tunnel_up = route.lsp;
	if (!tunnel)
		return;
	if (tunnel->tunif)
		ler_tunif_update(tunnel->tunif, route.lsp);

	if (!record(&tunnel->history, &route))
		return;
	trace_ler_path_state(pn->ln, "tunnel", tunnel->name, route.lsp,
			     route.on_backup);
	if (!ler_nl_has_listeners(pn->ln))
		return;
	skb = ler_nl_new(NULL, LER_CMD_TUNNEL_STATE_NTF, LER_NL_EVENT_SIZE);
	ler_nl_notify(pn->ln, skb, !skb || put_state(skb, tunnel));
}

static int put_history(struct sk_buff *skb, const struct ler_tunnel_history *h)
{
	u64 up_time = h->up_time;

	if (h->up_since)
		up_time += ktime_get_ns() - h->up_since;
	return (h->first_up &&
		ler_put_u64(skb, LER_A_TUNNEL_FIRST_UP, h->first_up)) ||
	       ler_put_u64(skb, LER_A_TUNNEL_UP_TIME, up_time) ||
	       nla_put_u32(skb, LER_A_TUNNEL_TRANSITIONS, h->transitions) ||
	       nla_put_u32(skb, LER_A_TUNNEL_PATH_CHANGES, h->path_changes) ||
	       (h->path_changed &&
		ler_put_u64(skb, LER_A_TUNNEL_PATH_CHANGED, h->path_changed));
}

static int put_perf(struct sk_buff *skb, const struct ler_perf *perf)
{
	struct ler_count sent = {};

	ler_counter_read(&perf->sent, &sent);
	return ler_put_u64(skb, LER_A_TUNNEL_PACKETS, sent.packets) ||
	       ler_put_u64(skb, LER_A_TUNNEL_OCTETS, sent.octets) ||
	       ler_put_u64(skb, LER_A_TUNNEL_ERRORS,
			   atomic64_read(&perf->errors)) ||
	       ler_put_u64(skb, LER_A_TUNNEL_CREATED, perf->created);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_tunnel *t = to_tunnel(row);
	int ifindex = t->tunif ? ler_tunif_ifindex(t->tunif) : 0;

	return put_state(skb, t) ||
	       (t->descr_len &&
		nla_put(skb, LER_A_TUNNEL_DESCR, t->descr_len, t->text)) ||
	       (t->userdata_len &&
		nla_put(skb, LER_A_TUNNEL_USERDATA, t->userdata_len,
			t->text + t->descr_len)) ||
	       ler_target_put(skb, LER_A_TUNNEL_TARGET, t->target) ||
	       ler_put_flag(skb, LER_A_TUNNEL_INTERFACE, t->tunif) ||
	       (ifindex && nla_put_u32(skb, LER_A_TUNNEL_IFINDEX, ifindex)) ||
	       ler_put_flag(skb, LER_A_TUNNEL_DISABLED, t->meta.disabled) ||
	       nla_put_u8(skb, LER_A_TUNNEL_STORAGE, t->meta.storage) ||
	       nla_put_u8(skb, LER_A_TUNNEL_OWNER, t->meta.owner) ||
	       put_perf(skb, t->perf) || put_history(skb, &t->history);
}

static void tunnel_free(struct rb_node *row)
{
	struct ler_tunnel *tunnel = to_tunnel(row);

	ler_tunif_put(tunnel->tunif);
	ler_path_put(tunnel->path);
	ler_path_put(tunnel->target);
	ler_perf_put(tunnel->perf);
	kfree(tunnel);
}

static void parse_key(struct nlattr **tb, void *data)
{
	struct ler_tunnel_key *key = data;

	key->id = htonl(ler_get_u32(tb[LER_A_TUNNEL_ID], 0));
	key->instance = htonl(ler_get_u32(tb[LER_A_TUNNEL_INSTANCE], 0));
	key->ingress = htonl(ler_get_u32(tb[LER_A_TUNNEL_INGRESS], 0));
	key->egress = htonl(ler_get_u32(tb[LER_A_TUNNEL_EGRESS], 0));
}

const struct ler_table_type ler_tunnel_type = {
	.key_len = sizeof(struct ler_tunnel_key),
	.max_rows = LER_TUNNEL_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_TUNNEL_COUNT_MAX) " tunnels",
	.free = tunnel_free,
	.cmd = LER_CMD_TUNNEL_GET,
	.limit_attr = LER_A_TUNNEL_LIMIT,
	.origin_attr = LER_A_TUNNEL_ORIGIN,
	.missing = "no such tunnel",
	.exists = "a tunnel with this id, instance, ingress and egress exists",
	.parse_key = parse_key,
	.fill = fill,
};

/* By key or, without an id, by name. */
static struct ler_tunnel *find_asked(struct ler_lsp_net *pn, struct nlattr **tb)
{
	char name[LER_NAME_SIZE] = {};
	struct ler_tunnel_key key;

	if (!tb[LER_A_TUNNEL_ID]) {
		ler_get_string(tb[LER_A_TUNNEL_NAME], name, sizeof(name));
		return find_name(pn, name);
	}
	parse_key(tb, &key);
	return to_tunnel(ler_table_find(&pn->tunnels, &key));
}

static struct ler_tunnel *tunnel_alloc(struct nlattr **tb)
{
	const struct nlattr *userdata = tb[LER_A_TUNNEL_USERDATA];
	const struct nlattr *descr = tb[LER_A_TUNNEL_DESCR];
	int userdata_len = userdata ? nla_len(userdata) : 0;
	int descr_len = descr ? nla_len(descr) : 0;
	struct ler_tunnel *t;

	t = kzalloc(struct_size(t, text, descr_len + userdata_len), LER_GFP);
	if (!t)
		return NULL;
	if (descr)
		t->descr_len = nla_memcpy(t->text, descr, descr_len);
	if (userdata)
		t->userdata_len =
			nla_memcpy(t->text + descr_len, userdata, userdata_len);

	parse_key(tb, &t->key);
	ler_get_string(tb[LER_A_TUNNEL_NAME], t->name, sizeof(t->name));
	if (!t->name[0])
		snprintf(t->name, sizeof(t->name), "te-%u-%u-%pI4-%pI4",
			 ntohl(t->key.id), ntohl(t->key.instance),
			 &t->key.ingress, &t->key.egress);
	t->admin = ler_get_u8(tb[LER_A_TUNNEL_ADMIN], LER_ADMIN_UP);
	t->meta = ler_meta_get(tb[LER_A_TUNNEL_DISABLED],
			       tb[LER_A_TUNNEL_STORAGE],
			       tb[LER_A_TUNNEL_OWNER]);
	return t;
}

/* Take hold of all that the row refers to. */
static int tunnel_connect(struct ler_txn *txn, struct nlattr **tb,
			  struct ler_tunnel *tunnel,
			  const struct ler_tunnel *old)
{
	const struct ler_tunnel *same_name =
		find_name(txn->ln->lsp, tunnel->name);
	struct ler_path *path;

	if (same_name && same_name != old)
		return ler_refuse(txn, tb[LER_A_TUNNEL_NAME], -EEXIST,
				  "a tunnel of this name exists");
	if (old)
		tunnel->history = old->history;
	tunnel->perf = ler_perf_inherit(old ? old->perf : NULL, txn->now);
	if (!tunnel->perf)
		return -ENOMEM;

	path = ler_path_get(txn, LER_PATH_TUNNEL, &tunnel->key);
	if (IS_ERR(path))
		return PTR_ERR(path);
	tunnel->path = path;

	path = ler_target_get(txn, tb[LER_A_TUNNEL_TARGET]);
	if (IS_ERR(path))
		return PTR_ERR(path);
	tunnel->target = path;
	if (path && !ler_path_is_lsp(path))
		return ler_refuse(
			txn, tb[LER_A_TUNNEL_TARGET], -EINVAL,
			"a tunnel leads into a path, not into another tunnel");

	return tb[LER_A_TUNNEL_INTERFACE] ? ler_tunif_claim(txn, tunnel) : 0;
}

static void changed(struct ler_txn *txn, const struct ler_tunnel *tunnel)
{
	ler_path_mark(tunnel->path);
	ler_path_touch(txn->ln, LER_PATH_TUNNEL_NAME, tunnel->name);
}

static int tunnel_unlink(struct ler_txn *txn, struct ler_tunnel *tunnel)
{
	struct ler_lsp_net *pn = txn->ln->lsp;

	changed(txn, tunnel);
	return ler_table_remove(txn, &pn->tunnels_by_name, &tunnel->by_name) ?:
		       ler_table_remove(txn, &pn->tunnels, &tunnel->node);
}

static int tunnel_write(struct ler_txn *txn, struct nlattr **tb,
			enum ler_verb verb)
{
	struct ler_lsp_net *pn = txn->ln->lsp;
	struct ler_tunnel *tunnel;
	struct ler_tunnel_key key;
	struct rb_node *old;
	int err;

	if (!tb[LER_A_TUNNEL_ID])
		return ler_refuse(txn, NULL, -EINVAL, "a tunnel needs an id");
	parse_key(tb, &key);
	old = ler_table_subject(txn, &pn->tunnels, &key, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);

	tunnel = tunnel_alloc(tb);
	if (!tunnel)
		return -ENOMEM;
	err = tunnel_connect(txn, tb, tunnel, to_tunnel(old));
	if (!err && old)
		err = tunnel_unlink(txn, to_tunnel(old));
	if (err) {
		tunnel_free(&tunnel->node);
		return err;
	}

	changed(txn, tunnel);
	ler_txn_note(txn, LER_TABLE_ID_TUNNEL, verb, 0, tunnel->name);
	return ler_table_insert(txn, &pn->tunnels, &tunnel->node) ?:
		       ler_table_insert(txn, &pn->tunnels_by_name,
					&tunnel->by_name);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_tunnel *tunnel;

	if (verb != LER_VERB_DEL)
		return tunnel_write(txn, tb, verb);
	tunnel = find_asked(txn->ln->lsp, tb);
	if (!tunnel)
		return ler_refuse(txn, NULL, -ENOENT, "no such tunnel");
	ler_txn_note(txn, LER_TABLE_ID_TUNNEL, verb, 0, tunnel->name);
	return tunnel_unlink(txn, tunnel);
}

LER_NL_CHANGE_HANDLERS(tunnel)
LER_NL_DUMP_HANDLER(tunnel, lsp->tunnels)

int ler_nl_tunnel_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct ler_tunnel *tunnel;
	int err;

	mutex_lock(&ln->lock);
	tunnel = find_asked(ln->lsp, info->attrs);
	err = ler_table_reply(&ln->lsp->tunnels, info,
			      tunnel ? &tunnel->node : NULL);
	mutex_unlock(&ln->lock);
	return err;
}
