// SPDX-License-Identifier: GPL-2.0
/* The index of rules by name. Those without one pay nothing for it. */
#include <linux/ctype.h>

#include "kmod/ftn/ftn.h"

struct rule_name {
	struct rb_node node;
	char name[LER_NAME_SIZE];
	u32 id;
};

static void name_free(struct rb_node *row)
{
	kfree(rb_entry(row, struct rule_name, node));
}

const struct ler_table_type ler_rule_name_type = {
	.key_len = LER_NAME_SIZE,
	.free = name_free,
};

static struct rule_name *find(struct ler_ftn_net *fn, const char *name)
{
	char key[LER_NAME_SIZE];

	strscpy_pad(key, name, sizeof(key));
	return rb_entry_safe(ler_table_find(&fn->names, key), struct rule_name,
			     node);
}

u32 ler_rule_id_of(struct ler_ftn_net *fn, const struct nlattr *name)
{
	const struct rule_name *entry = name ? find(fn, nla_data(name)) : NULL;

	return entry ? entry->id : 0;
}

int ler_rule_name_add(struct ler_txn *txn, const struct ler_rule *rule,
		      const struct nlattr *attr)
{
	const char *name = ler_rule_name(rule);
	struct rule_name *entry;

	if (!rule->name_size)
		return 0;
	if (!*name || isdigit(*name))
		return ler_refuse(
			txn, attr, -EINVAL,
			"a rule's name cannot be empty or start with a digit");
	if (find(txn->ln->ftn, name))
		return ler_refuse(txn, attr, -EEXIST,
				  "another rule has this name");

	entry = kzalloc(sizeof(*entry), LER_GFP);
	if (!entry)
		return -ENOMEM;
	strscpy(entry->name, name, sizeof(entry->name));
	entry->id = ntohl(rule->id);
	return ler_table_insert(txn, &txn->ln->ftn->names, &entry->node);
}

int ler_rule_name_remove(struct ler_txn *txn, const struct ler_rule *rule)
{
	struct ler_ftn_net *fn = txn->ln->ftn;

	if (!rule->name_size)
		return 0;
	return ler_table_remove(txn, &fn->names,
				&find(fn, ler_rule_name(rule))->node);
}
