// SPDX-License-Identifier: GPL-2.0
/* What can keep a steered packet from leaving. */
#include <linux/neighbour.h>
#include <net/if.h>
#include <string.h>
#include <unistd.h>

#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/table.h"

#define NUD_RESOLVED                                                         \
	(NUD_PERMANENT | NUD_NOARP | NUD_REACHABLE | NUD_PROBE | NUD_STALE | \
	 NUD_DELAY)

/* Far below the size of the neighbour table, which traffic needs too. */
#define SOLICITS_MAX 256
#define RESOLVE_POLLS 30
#define RESOLVE_POLL_US 50000

#define NEIGHBOUR_FIX \
	"check that the peer is up on that link and has that address"
#define NO_LABELS_FIX \
	"run a GRE device over it and use that, or an encap of type mpls-gre or mpls-udp"

/* Its key is a struct host_neighbour. */
struct next_hop {
	char lsp[LER_NAME_LEN_MAX + 1]; /* The first path to use it. */
	bool suspect;
};

struct survey {
	struct ctl *ctl;
	struct ler_dict next_hops;
	struct ler_dict backups; /* The name of a path, by that of its backup. */
};

static bool has_label(const struct ler_labels *labels)
{
	for (uint32_t i = 0; i < labels->count; i++)
		if (labels->label[i] != LER_LABEL_IMPLICIT_NULL)
			return true;
	return false;
}

static int check_hop(struct survey *survey, const struct ler_lsp_row *lsp,
		     const struct ler_hop_row *hop)
{
	struct host_neighbour neighbour;
	const struct host_link *link;
	struct next_hop *next_hop;

	if (!*hop->dev)
		return 0;
	link = doctor_check_link(survey->ctl, hop->dev,
				 DOCTOR_FIX("lsp %s uses",
					    CTL_NAME(lsp->name)));
	if (has_label(&hop->labels) || has_label(&lsp->inner))
		doctor_check_bonds(survey->ctl, hop->dev,
				   CTL_FORMAT("lsp %s uses",
					      CTL_NAME(lsp->name)));
	/* For a path that is down, report_down() says it. */
	if (hop->reason == LER_REASON_DEVICE_TAKES_NO_LABELS &&
	    lsp->oper == LER_OPER_UP)
		ctl_problem(
			survey->ctl, "path", NO_LABELS_FIX,
			"lsp %s cannot use its next hop on %s, which takes no labels",
			CTL_NAME(lsp->name), CTL_NAME(hop->dev));
	if (!link || link->flags & (IFF_NOARP | IFF_POINTOPOINT | IFF_LOOPBACK))
		return 0;
	if (!hop->via.len) {
		ctl_problem(
			survey->ctl, "neighbour",
			"give the next hop's address with via",
			"lsp %s has no next hop on %s, which is not point-to-point",
			CTL_NAME(lsp->name), CTL_NAME(hop->dev));
		return 0;
	}

	memset(&neighbour, 0, sizeof(neighbour));
	neighbour.ifindex = link->index;
	neighbour.ip = hop->via;
	next_hop = ler_dict_obtain(&survey->next_hops, &neighbour,
				   sizeof(neighbour), sizeof(*next_hop));
	if (!next_hop)
		return ler_no_memory(&survey->ctl->err);
	if (!*next_hop->lsp)
		memcpy(next_hop->lsp, lsp->name, sizeof(next_hop->lsp));
	return 0;
}

static const struct ler_hop_row *hop_with(const struct ler_lsp_row *lsp,
					  enum ler_reason reason)
{
	for (uint32_t i = 0; i < lsp->hop_count; i++)
		if (lsp->hop[i].reason == reason)
			return &lsp->hop[i];
	return NULL;
}

/* The words after "ip" that show the route which a path follows. */
static const char *route_query(char *buf, const struct ler_lsp_row *lsp)
{
	char address[LER_FORMAT_SIZE];

	if (lsp->follow_label)
		return ctl_format(buf, "-M route get %u", lsp->follow_label);
	return ctl_format(buf, "route get %s%s%s",
			  ler_format_ip(address, &lsp->follow),
			  *lsp->follow_vrf ? " vrf " : "",
			  *lsp->follow_vrf ? CTL_NAME(lsp->follow_vrf) : "");
}

static void report_down(struct ctl *ctl, const struct ler_lsp_row *lsp)
{
	const char *name = CTL_NAME(lsp->name), *outcome = "is routed as IP";
	const struct ler_hop_row *unfit =
		hop_with(lsp, LER_REASON_DEVICE_TAKES_NO_LABELS);
	const struct ler_hop_row *silent =
		hop_with(lsp, LER_REASON_NEIGHBOUR_FAILED);
	char address[LER_FORMAT_SIZE], query[CTL_TEXT_SIZE];

	if (lsp->drop_on_down)
		outcome = "is dropped";
	if (lsp->on_backup)
		outcome = "takes the backup";

	if (lsp->admin != LER_ADMIN_UP)
		ctl_problem(
			ctl, "path",
			DOCTOR_FIX("lerctl lsp set %s admin up", name),
			"lsp %s is administratively down, and its traffic %s",
			name, outcome);
	else if (lsp->reason == LER_REASON_ROUTE_HAS_NO_LABEL)
		ctl_problem(
			ctl, "path",
			CTL_FORMAT(
				"see why LDP or segment routing gives it none; a neighbour that asks for implicit null needs no-require-label%s",
				lsp->endpoint.len ? " and adjacent" : ""),
			"lsp %s is down because the route to %s has no label, and its traffic %s",
			name,
			lsp->follow_label ?
				CTL_FORMAT("label %u", lsp->follow_label) :
				ler_format_ip(address, &lsp->follow),
			outcome);
	else if (unfit)
		ctl_problem(
			ctl, "path", NO_LABELS_FIX,
			"lsp %s is down because %s takes no labels, and its traffic %s",
			name, CTL_NAME(unfit->dev), outcome);
	else if (silent)
		ctl_problem(
			ctl, "path", NEIGHBOUR_FIX,
			"lsp %s is down because its neighbour %s on %s has failed, and its traffic %s",
			name, ler_format_ip(address, &silent->via),
			CTL_NAME(silent->dev), outcome);
	else if (ler_lsp_follows(lsp))
		ctl_problem(
			ctl, "path",
			DOCTOR_FIX(
				"see what \"ip %s\" and the routing daemon say",
				route_query(query, lsp)),
			"lsp %s is down for want of a usable route to follow, and its traffic %s",
			name, outcome);
	else
		ctl_problem(
			ctl, "path",
			DOCTOR_FIX(
				"bring up one of the next hops in \"lerctl lsp show %s\"",
				name),
			"lsp %s is down, and its traffic %s", name, outcome);
}

static void report_unrecognised(struct ctl *ctl, const struct ler_lsp_row *lsp)
{
	char address[LER_FORMAT_SIZE];

	ctl_problem(
		ctl, "endpoint",
		"give the endpoint a host route with labels of its own, or if it is a neighbour, make the path adjacent",
		"no route can be told to lead to %s, the endpoint of lsp %s, so \"color %u\" never takes that path",
		ler_format_ip(address, &lsp->endpoint), CTL_NAME(lsp->name),
		lsp->color);
}

static int check_path(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct survey *survey = data;
	char *user;

	for (uint32_t i = 0; i < lsp->hop_count; i++)
		if (check_hop(survey, lsp, &lsp->hop[i]))
			return -ENOMEM;
	if (lsp->oper != LER_OPER_UP)
		report_down(survey->ctl, lsp);
	if (lsp->unrecognised)
		report_unrecognised(survey->ctl, lsp);
	/* No problem: next to the egress, a sound route has no label either. */
	if (has_label(&lsp->inner) && !lsp->require_label &&
	    !lsp->endpoint.len &&
	    ctl_warn(
		    survey->ctl, 0,
		    "lsp %s has inner labels and no require-label: if its route loses its label, they go to a router that did not assign them",
		    CTL_NAME(lsp->name)))
		return -ENOMEM;
	if (!*lsp->backup)
		return 0;
	user = ler_dict_obtain(&survey->backups, lsp->backup,
			       strlen(lsp->backup) + 1, sizeof(lsp->name));
	if (!user)
		return ler_no_memory(&survey->ctl->err);
	memcpy(user, lsp->name, sizeof(lsp->name));
	return 0;
}

static int check_backups(const struct survey *survey)
{
	struct ctl *ctl = survey->ctl;
	const char *user = NULL;

	while ((user = ler_dict_next(&survey->backups, user))) {
		const char *name = ler_dict_key(user, NULL);
		struct ler_lsp_row lsp;
		int ret;

		snprintf(lsp.name, sizeof(lsp.name), "%s", name);
		ret = ler_row_get(ctl->client, &ler_lsp_type, &lsp, &ctl->err);
		if (ret == -ENOENT)
			ctl_problem(
				ctl, "target",
				"add it with \"lerctl lsp add\", or choose another backup",
				"lsp %s, the backup of lsp %s, does not exist",
				CTL_NAME(name), CTL_NAME(user));
		else if (ret)
			return ret;
	}
	return 0;
}

/*
 * An idle path has no neighbour entry, whether its next hop is there or not, so
 * ask for one. Returns how many answers are awaited.
 */
static int solicit(const struct survey *survey)
{
	struct next_hop *hop = NULL;
	int asked = 0;

	while ((hop = ler_dict_next(&survey->next_hops, hop))) {
		const struct host_neighbour *neighbour =
			ler_dict_key(hop, NULL);
		int state = host_neighbour_state(neighbour, &survey->ctl->err);

		if (state < 0)
			return state;
		if (state & NUD_RESOLVED)
			continue;
		hop->suspect = state;
		if (asked < SOLICITS_MAX && !host_solicit(neighbour, NULL)) {
			hop->suspect = true;
			asked++;
		}
	}
	return asked;
}

static int count_suspects(const struct survey *survey)
{
	struct next_hop *hop = NULL;
	int count = 0;

	while ((hop = ler_dict_next(&survey->next_hops, hop))) {
		int state = hop->suspect ?
				    host_neighbour_state(
					    ler_dict_key(hop, NULL), NULL) :
				    0;

		if (state > 0 && state & NUD_RESOLVED)
			hop->suspect = false;
		count += hop->suspect;
	}
	return count;
}

static int check_neighbours(const struct survey *survey)
{
	const struct next_hop *hop = NULL;
	struct ctl *ctl = survey->ctl;
	int asked = solicit(survey);

	if (asked < 0)
		return asked;
	for (int i = 0; asked && i < RESOLVE_POLLS && count_suspects(survey);
	     i++)
		usleep(RESOLVE_POLL_US);

	while ((hop = ler_dict_next(&survey->next_hops, hop))) {
		const struct host_neighbour *neighbour =
			ler_dict_key(hop, NULL);
		const struct host_link *link =
			host_link_at(doctor_links(ctl), neighbour->ifindex);
		char address[LER_FORMAT_SIZE];

		if (hop->suspect)
			ctl_problem(
				ctl, "neighbour", NEIGHBOUR_FIX,
				"next hop %s of lsp %s does not answer on %s",
				ler_format_ip(address, &neighbour->ip),
				CTL_NAME(hop->lsp), CTL_NAME(link->name));
	}
	return 0;
}

int doctor_paths(struct ctl *ctl)
{
	struct survey survey = { ctl };
	int ret;

	if (ctl->info.table[LER_TABLE_ID_LSP].rows &&
	    host_lacks_module("mpls_gso"))
		ctl_problem(
			ctl, "mpls-gso", "modprobe mpls_gso",
			"the mpls_gso module is not loaded, and the kernel needs it to segment labelled aggregates");
	ret = ctl_each_row(ctl, &ler_lsp_type, check_path, &survey);
	if (!ret)
		ret = check_backups(&survey);
	if (!ret)
		ret = check_neighbours(&survey);
	ler_dict_free(&survey.next_hops);
	ler_dict_free(&survey.backups);
	return ret;
}

static int check_tunnel(const void *row, void *data)
{
	const struct ler_tunnel_row *tunnel = row;
	const char *name = CTL_NAME(tunnel->name);
	struct ctl *ctl = data;

	if (tunnel->disabled || tunnel->oper == LER_OPER_UP)
		return 0;
	if (!tunnel->target.kind)
		ctl_problem(ctl, "target",
			    DOCTOR_FIX("lerctl tunnel set %s lsp NAME", name),
			    "tunnel %s has no path", name);
	else if (tunnel->target.oper == LER_OPER_NOT_PRESENT)
		doctor_missing_target(ctl, &tunnel->target,
				      DOCTOR_FIX("tunnel %s", name));
	else if (tunnel->admin != LER_ADMIN_UP)
		ctl_problem(ctl, "path",
			    DOCTOR_FIX("lerctl tunnel set %s admin up", name),
			    "tunnel %s is administratively down", name);
	return 0;
}

int doctor_tunnels(struct ctl *ctl)
{
	return ctl_each_row(ctl, &ler_tunnel_type, check_tunnel, ctl);
}
