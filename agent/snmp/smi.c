// SPDX-License-Identifier: GPL-2.0
/* Writes descriptors out as SMIv2 modules and a capabilities statement. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/snmp/agent.h"
#include "agent/snmp/engine.h"

#define REVISION "202612200000Z"
#define WIDTH 72
#define SYMBOLS_MAX 512

#define mib_for_each_table(table, module)                             \
	for (const struct mib_table *const *next_ = (module)->tables; \
	     ((table) = *next_); next_++)
#define mib_for_each_notification(n, module)               \
	for (const struct mib_notification *const *next_ = \
		     (module)->notifications;              \
	     next_ && ((n) = *next_); next_++)

struct symbols {
	struct {
		const char *name, *module;
	} list[SYMBOLS_MAX];
	size_t count;
};

/* The body is written first, since it tells what has to be imported. */
struct writer {
	FILE *out;
	const struct agent *agent;
	const char *name;
	struct symbols imports;
};

/* Returns false if the name was there already. */
static bool add_symbol(struct symbols *symbols, const char *name,
		       const char *module)
{
	for (size_t i = 0; i < symbols->count; i++)
		if (!strcmp(symbols->list[i].name, name))
			return false;
	if (symbols->count == SYMBOLS_MAX)
		abort();
	symbols->list[symbols->count].name = name;
	symbols->list[symbols->count++].module = module;
	return true;
}

/*
 * A stub of a module such as IF-MIB would hide the official one from a user who
 * has it. So what is borrowed from such modules is gathered in one of our own.
 */
static const char *source_of(const struct writer *w, const char *module)
{
	static const char *const whole[] = {
		"SNMPv2-SMI",	   "SNMPv2-TC", "SNMPv2-CONF",
		"MPLS-TC-STD-MIB", "LER-SMI",	NULL,
	};

	for (size_t i = 0; whole[i]; i++)
		if (!strcmp(module, whole[i]))
			return module;
	for (size_t i = 0; w->agent->modules[i]; i++)
		if (!strcmp(module, w->agent->modules[i]->name))
			return module;
	return "LER-BASE-MIB";
}

static const char *use(struct writer *w, const char *name, const char *module)
{
	if (module && strcmp(module, w->name) != 0)
		add_symbol(&w->imports, name, source_of(w, module));
	return name;
}

/* Fills lines with the words of text, starting at this column. */
static void fill(FILE *out, int column, int indent, const char *text)
{
	for (bool first = true; *text; first = false) {
		int len = (int)strcspn(text, " ");

		if (!first && column + 1 + len > WIDTH)
			column = fprintf(out, "\n%*s", indent, "") - 1;
		else if (!first)
			column += fprintf(out, " ");
		column += fprintf(out, "%.*s", len, text);
		text += len + strspn(text + len, " ");
	}
}

static void put_text(struct writer *w, int indent, const char *clause,
		     const char *text)
{
	fprintf(w->out, "%*s%s\n%*s\"", indent, "", clause, indent + 4, "");
	fill(w->out, indent + 5, indent + 4, text ?: "");
	fputs("\"\n", w->out);
}

static void put_status(struct writer *w, bool deprecated, const char *descr)
{
	fprintf(w->out, "    STATUS      %s\n",
		deprecated ? "deprecated" : "current");
	put_text(w, 4, "DESCRIPTION", descr);
}

static void put_place(struct writer *w, const char *parent, uint32_t id)
{
	fprintf(w->out, "    ::= { %s %u }\n\n", parent, id);
}

static void put_list(struct writer *w, int indent, const char *clause,
		     const struct symbols *symbols)
{
	fprintf(w->out, "%*s%-11s {", indent, "", clause);
	for (size_t i = 0; i < symbols->count; i++)
		fprintf(w->out, "%s\n%*s%s", i ? "," : "", indent + 4, "",
			symbols->list[i].name);
	fprintf(w->out, "\n%*s}\n", indent, "");
}

static const char *base_type(struct writer *w, const struct mib_syntax *syntax)
{
	static const char *const imported[] = {
		[MIB_TYPE_INTEGER] = "Integer32",
		[MIB_TYPE_UNSIGNED] = "Unsigned32",
		[MIB_TYPE_GAUGE] = "Gauge32",
		[MIB_TYPE_COUNTER32] = "Counter32",
		[MIB_TYPE_COUNTER64] = "Counter64",
		[MIB_TYPE_TICKS] = "TimeTicks",
	};

	switch (syntax->type) {
	case MIB_TYPE_OCTETS:
		return "OCTET STRING";
	case MIB_TYPE_BITS:
		return "BITS";
	case MIB_TYPE_OID:
		return "OBJECT IDENTIFIER";
	default:
		return syntax->names ?
			       "INTEGER" :
			       use(w, imported[syntax->type], "SNMPv2-SMI");
	}
}

static const char *type_name(struct writer *w, const struct mib_syntax *syntax)
{
	return syntax->name ? use(w, syntax->name, syntax->module) :
			      base_type(w, syntax);
}

static void put_syntax(struct writer *w, const struct mib_syntax *syntax,
		       bool defining)
{
	bool bare = syntax->name && !defining && !syntax->refined;
	int column =
		fprintf(w->out, "    SYNTAX      %s",
			defining ? base_type(w, syntax) : type_name(w, syntax));

	if (!bare && syntax->names) {
		column += fprintf(w->out, " { ");
		fill(w->out, column, 20, syntax->names);
		fputs(" }", w->out);
	} else if (!bare && syntax->range) {
		fprintf(w->out,
			syntax->type == MIB_TYPE_OCTETS ? " (SIZE (%s))" :
							  " (%s)",
			syntax->range);
	}
	fputc('\n', w->out);
}

static void put_conventions(struct writer *w, const struct mib_module *module)
{
	const struct mib_column *column;
	const struct mib_table *table;
	struct symbols done = {};

	mib_for_each_table(table, module) {
		mib_for_each_column(column, table) {
			const struct mib_syntax *syntax = column->syntax;

			if (!syntax->name || syntax->refined ||
			    (syntax->module &&
			     strcmp(syntax->module, module->name) != 0) ||
			    !add_symbol(&done, syntax->name, NULL))
				continue;
			fprintf(w->out, "%s ::= %s\n", syntax->name,
				use(w, "TEXTUAL-CONVENTION", "SNMPv2-TC"));
			if (syntax->hint)
				fprintf(w->out, "    DISPLAY-HINT \"%s\"\n",
					syntax->hint);
			put_status(w, false, syntax->descr);
			put_syntax(w, syntax, true);
			fputc('\n', w->out);
		}
	}
}

static const char *access_of(const struct mib_table *table,
			     const struct mib_column *column)
{
	const struct mib_column *other;

	if (!(column->flags & MIB_WRITABLE))
		return column->flags & MIB_READ ? "read-only" :
						  "not-accessible";
	mib_for_each_column(other, table)
		if (mib_syntax_is(other->syntax, &mib_row_status))
			return "read-create";
	return "read-write";
}

static void put_column(struct writer *w, const struct mib_table *table,
		       const struct mib_column *column, const char *parent)
{
	fprintf(w->out, "%s %s\n", column->name,
		use(w, "OBJECT-TYPE", "SNMPv2-SMI"));
	put_syntax(w, column->syntax, false);
	if (column->units)
		fprintf(w->out, "    UNITS       \"%s\"\n", column->units);
	fprintf(w->out, "    MAX-ACCESS  %s\n", access_of(table, column));
	put_status(w, column->flags & MIB_DEPRECATED, column->descr);
	if (column->defval && !strcmp(column->defval, "zeroDotZero"))
		use(w, column->defval, "SNMPv2-SMI");
	if (column->defval)
		fprintf(w->out, "    DEFVAL      { %s }\n", column->defval);
	put_place(w, parent, column->id);
}

static void entry_name(const struct mib_table *table, char *name, size_t size)
{
	snprintf(name, size, "%s%s", table->entry ?: table->name,
		 table->entry ? "" : "Entry");
}

static void put_index(struct writer *w, const struct mib_table *table)
{
	const struct mib_column *column;
	struct symbols index = {};
	char name[80];

	if (table->augments) {
		entry_name(table->augments, name, sizeof(name));
		fprintf(w->out, "    AUGMENTS    { %s }\n", name);
		return;
	}
	mib_for_each_column(column, table)
		if (column->flags & MIB_INDEX)
			add_symbol(&index, use(w, column->name, column->module),
				   NULL);
	put_list(w, 4, "INDEX", &index);
}

static void put_table(struct writer *w, const struct mib_table *table)
{
	char name[80], entry[80], type[80], descr[128];
	const struct mib_column *column;
	const char *comma = "";
	bool deprecated = true;

	mib_for_each_column(column, table)
		if (column->id && !(column->flags & MIB_DEPRECATED))
			deprecated = false;
	snprintf(name, sizeof(name), "%sTable", table->name);
	entry_name(table, entry, sizeof(entry));
	entry_name(table, type, sizeof(type));
	type[0] = (char)toupper(type[0]);

	fprintf(w->out,
		"%s %s\n    SYNTAX      SEQUENCE OF %s\n    MAX-ACCESS  not-accessible\n",
		name, use(w, "OBJECT-TYPE", "SNMPv2-SMI"), type);
	put_status(w, deprecated, table->descr);
	put_place(w, table->parent, table->id);

	fprintf(w->out,
		"%s OBJECT-TYPE\n    SYNTAX      %s\n    MAX-ACCESS  not-accessible\n",
		entry, type);
	snprintf(descr, sizeof(descr), "A row of %s.", name);
	put_status(w, deprecated, descr);
	put_index(w, table);
	put_place(w, name, 1);

	/* Index columns come first in a descriptor, whatever their numbers. */
	fprintf(w->out, "%s ::= SEQUENCE {", type);
	for (uint32_t id = 1; id <= MIB_COLUMN_MAX; id++) {
		column = mib_column_find(table, id);
		if (!column)
			continue;
		fprintf(w->out, "%s\n    %-39s %s", comma, column->name,
			type_name(w, column->syntax));
		comma = ",";
	}
	fputs("\n}\n\n", w->out);
	for (uint32_t id = 1; id <= MIB_COLUMN_MAX; id++) {
		column = mib_column_find(table, id);
		if (column)
			put_column(w, table, column, entry);
	}
}

static void put_notification(struct writer *w, const struct mib_notification *n)
{
	fprintf(w->out, "%s %s\n    OBJECTS     {", n->name,
		use(w, "NOTIFICATION-TYPE", "SNMPv2-SMI"));
	for (size_t i = 0; n->columns[i]; i++)
		fprintf(w->out, "%s %s", i ? "," : "",
			mib_column_find(n->tables[i] ?: n->table, n->columns[i])
				->name);
	fputs(" }\n", w->out);
	put_status(w, false, n->descr);
	put_place(w, n->parent, n->id);
}

static uint64_t groups_of(const struct mib_table *table,
			  const struct mib_column *column)
{
	if (!column->id || !(column->flags & MIB_READ))
		return 0;
	return column->groups ?: table->groups;
}

static void put_group(struct writer *w, const struct mib_module *module,
		      const struct mib_group *group)
{
	const struct mib_notification *notification;
	const struct mib_column *column;
	const struct mib_table *table;
	struct symbols members = {};
	bool objects;

	mib_for_each_table(table, module)
		mib_for_each_column(column, table)
			if (groups_of(table, column) & MIB_BIT(group->id))
				add_symbol(&members, column->name, NULL);
	objects = members.count;
	mib_for_each_notification(notification, module)
		if (notification->groups & MIB_BIT(group->id))
			add_symbol(&members, notification->name, NULL);

	fprintf(w->out, "%s %s\n", group->name,
		use(w, objects ? "OBJECT-GROUP" : "NOTIFICATION-GROUP",
		    "SNMPv2-CONF"));
	put_list(w, 4, objects ? "OBJECTS" : "NOTIFICATIONS", &members);
	put_status(w, group->deprecated, group->descr);
	put_place(w, group->parent, group->id);
}

static void put_identity(struct writer *w, const char *name, const char *descr)
{
	fprintf(w->out,
		"%s %s\n"
		"    LAST-UPDATED \"" REVISION "\"\n"
		"    ORGANIZATION \"The ler project\"\n"
		"    CONTACT-INFO \"See %s(8).\"\n",
		name, use(w, "MODULE-IDENTITY", "SNMPv2-SMI"),
		w->agent->command.name);
	put_text(w, 4, "DESCRIPTION", descr);
	fputs("    REVISION    \"" REVISION "\"\n", w->out);
	put_text(w, 4, "DESCRIPTION", "As ler implements it.");
}

static void put_module(struct writer *w, const void *arg)
{
	const struct mib_notification *notification;
	const struct mib_module *module = arg;
	const struct mib_column *column;
	const struct mib_table *table;

	put_identity(w, module->identity, module->descr);
	put_place(w, use(w, module->parent, module->parent_module),
		  strtoul(strrchr(module->oid, '.') + 1, NULL, 10));
	put_conventions(w, module);
	for (const struct mib_node *node = module->nodes; node && node->name;
	     node++)
		fprintf(w->out, "%s OBJECT IDENTIFIER ::= { %s %u }\n",
			node->name, node->parent, node->id);
	fputc('\n', w->out);

	mib_for_each_table(table, module) {
		if (table->name)
			put_table(w, table);
		else
			mib_for_each_column(column, table)
				put_column(w, table, column, table->parent);
	}
	mib_for_each_notification(notification, module)
		put_notification(w, notification);
	for (const struct mib_group *group = module->groups;
	     group && group->name; group++)
		put_group(w, module, group);
}

static void put_variation(struct writer *w, const char *name, bool absent,
			  const char *text)
{
	if (!absent && !text)
		return;
	fprintf(w->out, "\n        VARIATION   %s\n", name);
	if (absent)
		fputs("        ACCESS      not-implemented\n", w->out);
	put_text(w, 8, "DESCRIPTION", text ?: "Not implemented.");
}

static void put_supports(struct writer *w, const struct mib_module *module)
{
	const struct mib_column *column;
	const struct mib_table *table;
	struct symbols groups = {};
	uint64_t claimed = 0;

	for (const struct mib_group *group = module->groups;
	     group && group->name; group++) {
		if (group->unclaimed)
			continue;
		add_symbol(&groups, group->name, NULL);
		claimed |= MIB_BIT(group->id);
	}
	if (!claimed)
		return;
	fprintf(w->out, "\n    SUPPORTS    %s\n", module->name);
	put_list(w, 4, "INCLUDES", &groups);

	mib_for_each_table(table, module)
		mib_for_each_column(column, table)
			if (groups_of(table, column) & claimed)
				put_variation(w, column->name,
					      column->flags & MIB_ABSENT,
					      column->variation);
}

/* libsmi takes any VARIATION of a notification for an error, so they are prose. */
static void describe_agent(struct writer *w, const struct agent *agent,
			   const char *summary)
{
	const struct mib_notification *n;

	fputs("    STATUS      current\n    DESCRIPTION\n        \"", w->out);
	fill(w->out, 9, 8, summary);
	for (size_t i = 0; agent->modules[i]; i++) {
		mib_for_each_notification(n, agent->modules[i]) {
			if (!n->absent && !n->variation)
				continue;
			fprintf(w->out, "\n\n        %s\n            ",
				n->name);
			fill(w->out, 12, 12,
			     n->variation ?: "Not implemented.");
		}
	}
	fputs("\"\n", w->out);
}

static void put_capabilities(struct writer *w, const void *arg)
{
	const struct agent *agent = arg;
	char identity[80], descr[160];

	snprintf(identity, sizeof(identity), "%sCapsMIB", agent->caps_name);
	snprintf(
		descr, sizeof(descr),
		"The groups that %s serves, and where it departs from their definitions.",
		agent->command.name);
	put_identity(w, identity, descr);
	put_place(w, use(w, "lerAgents", "LER-SMI"), agent->caps_id);

	fprintf(w->out, "%sCapabilities %s\n    PRODUCT-RELEASE \"%s\"\n",
		agent->caps_name, use(w, "AGENT-CAPABILITIES", "SNMPv2-CONF"),
		agent->command.name);
	describe_agent(w, agent, descr);
	for (size_t i = 0; agent->modules[i]; i++)
		put_supports(w, agent->modules[i]);
	put_place(w, identity, 1);
}

static void put_imports(FILE *out, const struct symbols *imports)
{
	struct symbols done = {};

	fputs("IMPORTS", out);
	for (size_t i = 0; i < imports->count; i++) {
		const char *module = imports->list[i].module;
		const char *comma = "";

		if (!add_symbol(&done, module, NULL))
			continue;
		for (size_t n = i; n < imports->count; n++) {
			if (strcmp(imports->list[n].module, module) != 0)
				continue;
			fprintf(out, "%s\n    %s", comma,
				imports->list[n].name);
			comma = ",";
		}
		fprintf(out, "\n        FROM %s", module);
	}
	fputs(";\n\n", out);
}

static bool write_file(const struct agent *agent, const char *dir,
		       const char *name,
		       void (*put)(struct writer *w, const void *arg),
		       const void *arg)
{
	struct writer w = { .agent = agent, .name = name };
	char path[PATH_MAX], *body = NULL;
	bool written = false;
	FILE *file = NULL;
	size_t len;

	snprintf(path, sizeof(path), "%s/%s.txt", dir, name);
	w.out = open_memstream(&body, &len);
	if (w.out) {
		put(&w, arg);
		if (!fclose(w.out))
			file = fopen(path, "we");
	}
	if (file) {
		/* net-snmp takes the first word of a file for the module's name. */
		fprintf(file,
			"%s DEFINITIONS ::= BEGIN\n\n"
			"-- SPDX-License-Identifier: GPL-2.0\n"
			"-- Written by %s from its table descriptors. Do not edit.\n\n",
			name, agent->command.name);
		put_imports(file, &w.imports);
		fprintf(file, "%sEND\n", body);
		written = !ferror(file);
		written &= !fclose(file);
	}
	if (!written)
		log_error("cannot write %s: %s", path, strerror(errno));
	free(body);
	return written;
}

int agent_write_mibs(const struct agent *agent, const char *dir)
{
	for (size_t i = 0; agent->modules[i]; i++)
		if (!write_file(agent, dir, agent->modules[i]->name, put_module,
				agent->modules[i]))
			return EXIT_FAILURE;
	return write_file(agent, dir, agent->caps_module, put_capabilities,
			  agent) ?
		       EXIT_SUCCESS :
		       EXIT_FAILURE;
}
