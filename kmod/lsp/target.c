// SPDX-License-Identifier: GPL-2.0
/* Pointers to LSPs and tunnels in netlink: by name, and by the MIBs' indexes. */
#include "kmod/lsp/lsp.h"

static int put_xc_key(struct sk_buff *skb, const struct ler_xc_key *key)
{
	return ler_index_put(skb, LER_A_TARGET_XC, &key->index) ||
	       ler_index_put(skb, LER_A_TARGET_IN_SEGMENT, &key->in) ||
	       ler_index_put(skb, LER_A_TARGET_OUT_SEGMENT, &key->out);
}

int ler_lsp_put_target(struct sk_buff *skb, const struct ler_path *path)
{
	const struct ler_path_key *key = &path->key;
	struct ler_lsp_net *pn = path->ln->lsp;
	const struct ler_xc *xc = NULL;
	char buffer[LER_NAME_SIZE];
	const struct ler_lsp *lsp;
	const char *name;

	if (key->kind == LER_PATH_XC) {
		lsp = ler_lsp_find_index(pn, &key->xc.index);
		return put_xc_key(skb, &key->xc) ||
		       (lsp &&
			nla_put_string(skb, LER_A_TARGET_LSP, lsp->name));
	}

	name = ler_path_lsp_name(key, buffer);
	lsp = ler_lsp_find(pn, name);
	if (lsp)
		xc = ler_xc_first_head(pn, &lsp->index);
	return nla_put_string(skb, LER_A_TARGET_LSP, name) ||
	       nla_put_flag(skb, LER_A_TARGET_BY_NAME) ||
	       (xc && put_xc_key(skb, &xc->key));
}

static int put_tunnel_key(struct sk_buff *skb, const struct ler_tunnel_key *key)
{
	return nla_put_u32(skb, LER_A_TARGET_TUNNEL_ID, ntohl(key->id)) ||
	       nla_put_u32(skb, LER_A_TARGET_INSTANCE, ntohl(key->instance)) ||
	       nla_put_u32(skb, LER_A_TARGET_INGRESS, ntohl(key->ingress)) ||
	       nla_put_u32(skb, LER_A_TARGET_EGRESS, ntohl(key->egress));
}

int ler_tunnel_put_target(struct sk_buff *skb, const struct ler_path *path)
{
	const struct ler_path_key *key = &path->key;
	struct ler_lsp_net *pn = path->ln->lsp;
	const struct ler_tunnel *tunnel = ler_tunnel_of(pn, key);

	if (key->kind == LER_PATH_TUNNEL)
		return put_tunnel_key(skb, &key->tunnel) ||
		       (tunnel &&
			nla_put_string(skb, LER_A_TARGET_TUNNEL, tunnel->name));
	return nla_put_string(skb, LER_A_TARGET_TUNNEL, key->name) ||
	       nla_put_flag(skb, LER_A_TARGET_BY_NAME) ||
	       (tunnel && put_tunnel_key(skb, &tunnel->key));
}
