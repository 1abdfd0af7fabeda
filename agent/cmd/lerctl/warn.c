// SPDX-License-Identifier: GPL-2.0
/* Warnings, chiefly about names that lead nowhere yet. */
#include <stdarg.h>
#include <string.h>

#include "agent/cmd/lerctl/host.h"
#include "agent/cmd/lerctl/iif.h"
#include "agent/cmd/lerctl/lerctl.h"
#include "agent/cmd/lerctl/source.h"
#include "agent/lib/encap.h"
#include "agent/lib/prefixes.h"

#define WARNINGS_SHOWN 20

/* Its key is the kind as one byte, then the name with its terminator. */
struct reference {
	unsigned long line;
	uint32_t needed, provided; /* By so many rows. */
	bool withdrawn;
};

int ctl_warn(struct ctl *ctl, unsigned long line, const char *fmt, ...)
{
	struct ler_error warning = { 0 };
	va_list args;

	va_start(args, fmt);
	vsnprintf(warning.text, sizeof(warning.text), fmt, args);
	va_end(args);
	/* The lines of an undo mean nothing to the user. */
	ctl_locate(ctl, &warning, ctl->undoing ? 0 : line);
	if (!ler_dict_obtain(&ctl->warnings, warning.text,
			     strlen(warning.text) + 1, 0))
		return ler_no_memory(&ctl->err);
	return 0;
}

void ctl_print_warnings(const struct ctl *ctl)
{
	const void *warning = NULL;
	size_t shown = 0;

	fflush(ctl->out.file);
	for (; shown < WARNINGS_SHOWN; shown++) {
		warning = ler_dict_next(&ctl->warnings, warning);
		if (!warning)
			return;
		fprintf(stderr, "lerctl: warning: %s\n",
			(const char *)ler_dict_key(warning, NULL));
	}
	if (ctl->warnings.count > shown)
		fprintf(stderr, "lerctl: warning: and %zu more\n",
			ctl->warnings.count - shown);
}

static struct reference *reference(struct ctl *ctl, enum ctl_referent kind,
				   const char *name)
{
	char key[1 + LER_NAME_LEN_MAX + 1] = { kind };
	size_t len = strnlen(name, LER_NAME_LEN_MAX);

	memcpy(key + 1, name, len);
	return ler_dict_obtain(&ctl->references, key, len + 2,
			       sizeof(struct reference));
}

int ctl_refer(struct ctl *ctl, enum ctl_referent kind, const char *name,
	      unsigned long line)
{
	struct reference *ref;

	if (!*name)
		return 0;
	ref = reference(ctl, kind, name);
	if (!ref)
		return ler_no_memory(&ctl->err);
	if (!ref->needed)
		ref->line = line;
	ref->needed += ctl->retracting ? -1 : 1;
	return 0;
}

int ctl_provide(struct ctl *ctl, enum ctl_referent kind, const char *name)
{
	struct reference *ref = reference(ctl, kind, name);

	if (!ref)
		return ler_no_memory(&ctl->err);
	ref->provided += ctl->retracting ? -1 : 1;
	return 0;
}

int ctl_withdraw(struct ctl *ctl, enum ctl_referent kind, const char *name)
{
	struct reference *ref = reference(ctl, kind, name);

	if (!ref)
		return ler_no_memory(&ctl->err);
	ref->withdrawn = true;
	return 0;
}

/* A tunnel's interface goes if the tunnel does, or is declared without it. */
static int look_for_interface(struct ctl *ctl, const char *name)
{
	const struct reference *ref = reference(ctl, CTL_TUNNEL, name);
	struct ler_tunnel_row tunnel;
	struct host_link link;

	if (!ref)
		return ler_no_memory(&ctl->err);
	snprintf(tunnel.name, sizeof(tunnel.name), "%s", name);
	if ((ref->provided || ref->withdrawn) &&
	    !ler_tunnel_get_by_name(ctl->client, &tunnel, NULL) &&
	    tunnel.interface)
		return -ENOENT;
	return host_find_link(name, &link, &ctl->err);
}

/* Returns 0 if the thing exists and -ENOENT if it does not. */
static int look_for(struct ctl *ctl, enum ctl_referent kind, const char *name)
{
	union ler_any_row row;

	if (kind == CTL_INTERFACE)
		return look_for_interface(ctl, name);
	if (kind == CTL_LSP) {
		snprintf(row.lsp.name, sizeof(row.lsp.name), "%s", name);
		return ler_row_get(ctl->client, &ler_lsp_type, &row, &ctl->err);
	}
	if (kind == CTL_PREFIX_SET) {
		struct ler_prefix_set_row set;

		snprintf(set.name, sizeof(set.name), "%s", name);
		return ler_row_get(ctl->client, &ler_prefix_set_type, &set,
				   &ctl->err);
	}
	if (kind == CTL_ENCAP) {
		struct ler_encap_row encap;

		snprintf(encap.name, sizeof(encap.name), "%s", name);
		return ler_row_get(ctl->client, &ler_encap_type, &encap,
				   &ctl->err);
	}
	snprintf(row.tunnel.name, sizeof(row.tunnel.name), "%s", name);
	return ler_tunnel_get_by_name(ctl->client, &row.tunnel, &ctl->err);
}

static int report_missing(struct ctl *ctl, const struct reference *ref,
			  enum ctl_referent kind, const char *name)
{
	static const char *const kinds[] = {
		[CTL_INTERFACE] = "interface",
		[CTL_LSP] = "lsp",
		[CTL_TUNNEL] = "tunnel",
		[CTL_ENCAP] = "encap",
	};
	bool is_misread = kind == CTL_INTERFACE && ctl->format == 1 &&
			  ctl_iif_is_new_syntax(name);
	const char *doubt = kind == CTL_INTERFACE ? ler_ifname_doubt(name) :
						    NULL;

	if (kind == CTL_PREFIX_SET)
		return ctl_refuse(
			ctl, ref->line, -ENXIO,
			ref->withdrawn ?
				"prefix-set %s is in use here, and would be deleted" :
				"prefix-set %s does not exist; add it first",
			CTL_NAME(name));
	if (doubt)
		return ctl_warn(
			ctl, ref->line,
			"interface %s does not exist yet, and is taken as it is written: %s",
			CTL_NAME(name), doubt);
	return ctl_warn(
		ctl, ref->line,
		"%s %s does not exist yet; this takes effect once it does%s",
		kinds[kind], CTL_NAME(name),
		is_misread ?
			". For \"iif local\" and lists of interfaces, make the first line say format 2" :
			"");
}

int ctl_check_references(struct ctl *ctl)
{
	const struct reference *ref = NULL;
	int ret = 0;

	while (!ret && (ref = ler_dict_next(&ctl->references, ref))) {
		const unsigned char *key = ler_dict_key(ref, NULL);
		const char *name = (const char *)key + 1;

		if (!ref->needed || ref->provided)
			continue;
		ret = ref->withdrawn ? -ENOENT : look_for(ctl, *key, name);
		if (ret == -ENOENT)
			ret = report_missing(ctl, ref, *key, name);
	}
	return ret;
}
