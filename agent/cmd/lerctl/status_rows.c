// SPDX-License-Identifier: GPL-2.0
/* Reads the module's rows and counters. */
#include <string.h>

#include "agent/cmd/lerctl/status.h"
#include "agent/cmd/lerctl/table.h"
#include "agent/lib/encap.h"
#include "agent/lib/oam.h"

struct walk {
	int (*fn)(const struct status_path *path, void *data);
	void *data;
};

const char *const status_kind_names[] = {
	[STATUS_LSP] = "lsp",
	[STATUS_TUNNEL] = "tunnel",
	[STATUS_ENCAP] = "encap",
	[STATUS_PW] = "pw",
};

const char *const status_state_names[] = {
	[STATUS_UP] = "up",
	[STATUS_DOWN] = "down",
	[STATUS_ON_BACKUP] = "on-backup",
	[STATUS_DISABLED] = "disabled",
};

/* Only encapsulations take a privilege to read, which is no loss if there are none. */
static int excuse_refusal(struct ctl *ctl)
{
	struct ler_info info;
	int ret = ler_info_get(ctl->client, &info, &ctl->err);

	if (ret || !info.table[LER_TABLE_ID_ENCAP].rows)
		return ret;
	return ler_fail(&ctl->err, -EPERM, "cannot read the encapsulations: %s",
			ctl->err.text);
}

int status_each_row(struct ctl *ctl, const struct ler_row_type *type,
		    int (*fn)(const void *row, void *data), void *data)
{
	int ret = ctl_each_row(ctl, type, fn, data);

	if (ret == -EPERM && type == &ler_encap_type)
		return excuse_refusal(ctl);
	return ret == -EINTR ? 0 : ret;
}

int status_each_counter(struct ctl *ctl, enum status_since since,
			void (*fn)(const char *name, uint64_t value,
				   void *data),
			void *data)
{
	struct nlmsghdr *nlh = ler_msg(ctl->client, LER_CMD_STATS_GET);
	const struct nlattr *attr, *tb[__LER_A_COUNTER_COUNT];
	struct ler_attrs reply;
	int ret = ler_query(ctl->client, nlh, &reply, &ctl->err);

	while (!ret && (attr = ler_attrs_next(&reply))) {
		uint64_t value;

		if (mnl_attr_get_type(attr) != LER_A_STATS_COUNTER)
			continue;
		ler_attrs_index(ler_nest_attrs(attr), tb, __LER_A_COUNTER_LAST);
		value = ler_attr_uint(tb[LER_A_COUNTER_VALUE]);
		if (since == STATUS_SINCE_CLEARED)
			value -= ler_attr_uint(tb[LER_A_COUNTER_CLEARED_VALUE]);
		fn(ler_attr_str(tb[LER_A_COUNTER_NAME]), value, data);
	}
	return ret;
}

static enum status_path_state state_of(bool enabled, uint8_t oper,
				       bool on_backup)
{
	if (!enabled)
		return STATUS_DISABLED;
	if (on_backup)
		return STATUS_ON_BACKUP;
	return oper == LER_OPER_UP ? STATUS_UP : STATUS_DOWN;
}

static int visit(const struct walk *walk, struct status_path *path,
		 const char *name)
{
	snprintf(path->name, sizeof(path->name), "%s", name);
	return walk->fn(path, walk->data);
}

static int visit_lsp(const void *row, void *walk)
{
	const struct ler_lsp_row *lsp = row;
	struct status_path path = {
		.kind = STATUS_LSP,
		.state = state_of(lsp->admin == LER_ADMIN_UP, lsp->oper,
				  lsp->on_backup),
		.packets = lsp->packets,
		.octets = lsp->octets,
	};

	return visit(walk, &path, lsp->name);
}

static int visit_tunnel(const void *row, void *walk)
{
	const struct ler_tunnel_row *tunnel = row;
	bool enabled = tunnel->admin == LER_ADMIN_UP && !tunnel->disabled;
	struct status_path path = {
		.kind = STATUS_TUNNEL,
		.state = state_of(enabled, tunnel->oper, tunnel->on_backup),
		.packets = tunnel->packets,
		.octets = tunnel->octets,
	};

	return visit(walk, &path, tunnel->name);
}

static int visit_encap(const void *row, void *walk)
{
	const struct ler_encap_row *encap = row;
	struct status_path path = {
		.kind = STATUS_ENCAP,
		.state = state_of(true, encap->oper, false),
		.packets = encap->packets,
		.octets = encap->octets,
	};

	return visit(walk, &path, encap->name);
}

static int visit_pw(const void *row, void *walk)
{
	const struct ler_pw_row *pw = row;
	struct status_path path = {
		.kind = STATUS_PW,
		.id = pw->id,
		.state = state_of(pw->admin == LER_ADMIN_UP, pw->oper, false),
		.packets = pw->out_packets,
		.octets = pw->out_octets,
	};

	return visit(walk, &path, pw->name);
}

int status_each_path(struct ctl *ctl,
		     int (*fn)(const struct status_path *path, void *data),
		     void *data)
{
	struct walk walk = { fn, data };
	int ret = status_each_row(ctl, &ler_lsp_type, visit_lsp, &walk);

	if (!ret)
		ret = status_each_row(ctl, &ler_tunnel_type, visit_tunnel,
				      &walk);
	if (!ret)
		ret = status_each_row(ctl, &ler_encap_type, visit_encap, &walk);
	return ret ?: status_each_row(ctl, &ler_pw_type, visit_pw, &walk);
}

void status_print_path(struct ler_printer *out, const struct status_path *path)
{
	ler_print_string(out, ler_json_key(out, "kind"),
			 status_kind_names[path->kind]);
	if (path->kind == STATUS_PW)
		ler_print_uint(out, ler_json_key(out, "id"), path->id);
	ler_print_string(out, ler_json_key(out, "name"), path->name);
	ler_print_string(out, ler_json_key(out, "state"),
			 status_state_names[path->state]);
}
