// SPDX-License-Identifier: GPL-2.0
/* Interfaces that steer in XDP. The rows are ours; ler-fastpath attaches the program. */
#include "agent/cmd/lerctl/fastpath.h"

#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/table.h"

#define HELPER "ler-fastpath"

struct fastpath_state {
	struct ctl_declared declared;
	bool needs_helper;
	/* By a command, which fails if the helper does. */
	struct ler_fastpath_row added;
};

const struct ler_name fastpath_mode_names[] = {
	{ "detached", LER_FASTPATH_MODE_DETACHED },
	{ "native", LER_FASTPATH_MODE_NATIVE },
	{ "generic", LER_FASTPATH_MODE_GENERIC },
	{ "other", LER_FASTPATH_MODE_OTHER },
	{ NULL },
};

const struct ler_name fastpath_reason_names[] = {
	{ "not-plain", LER_PASS_NOT_PLAIN },
	{ "no-rule", LER_PASS_NO_RULE },
	{ "local", LER_PASS_LOCAL },
	{ "routed", LER_PASS_ROUTED },
	{ "ttl", LER_PASS_TTL },
	{ "too-big", LER_PASS_TOO_BIG },
	{ "neighbour", LER_PASS_NEIGHBOUR },
	{ "egress", LER_PASS_EGRESS },
	{ "claimed", LER_PASS_CLAIMED },
	{ "vlan-offload", LER_PASS_VLAN_OFFLOAD },
	{ "netfilter", LER_PASS_NETFILTER },
	{ "ipsec", LER_PASS_IPSEC },
	{ "tc", LER_PASS_TC },
	{ NULL },
};

static const struct ctl_word fastpath_words[] = {
	{ LER_A_FASTPATH_BYPASS_FIREWALL, .opposite = "no-bypass-firewall" },
	{ 0 },
};

static int parse_key(struct ler_words *words, void *row)
{
	return ctl_parse_ifname(words, ((struct ler_fastpath_row *)row)->name);
}

static void print(struct ctl *ctl, const void *data)
{
	const struct ler_fastpath_row *row = data;
	struct ler_printer *out = &ctl->out;

	ler_print_string(out, ler_json_key(out, "name"), row->name);
	ctl_print_row(ctl, &ler_fastpath_type, fastpath_words, row);
	if (ctl->saving)
		return;

	ctl_print_choice(out, "mode", fastpath_mode_names, row->mode);
	if (row->obstacle)
		ctl_print_choice(out, "obstacle", fastpath_reason_names,
				 row->obstacle);
	else
		ler_print_null(out, "obstacle");
	ler_print_break(out);
	ler_print_uint(out, "sent", row->sent);
	ler_print_uint(out, "dropped", row->dropped);
	ler_print_uint(out, "errors", row->errors);
	ler_print_break(out);
	ler_print_object(out, "passed");
	for (const struct ler_name *reason = fastpath_reason_names;
	     reason->name; reason++)
		if (out->json || row->passed[reason->value])
			ler_print_uint(out, reason->name,
				       row->passed[reason->value]);
	ler_print_object_end(out);
}

static int refer(struct ctl *ctl, const void *data, unsigned long line)
{
	const struct ler_fastpath_row *row = data;

	return ctl_refer(ctl, CTL_INTERFACE, row->name, line);
}

static const struct ctl_table table = {
	.type = &ler_fastpath_type,
	.id = LER_TABLE_ID_FASTPATH,
	.parse_key = parse_key,
	.words = fastpath_words,
	.print = print,
	.refer = refer,
};

static int run_add(struct ctl *ctl, struct ler_words *words)
{
	struct fastpath_state *state = ctl_state(ctl, &ctl_fastpath);
	struct ler_words again = *words;
	int ret = state ? ctl_table_add(ctl, words) ?: ctl_connect(ctl) :
			  -ENOMEM;

	if (ret)
		return ret;
	if (!ler_fastpath_is_offered())
		return ctl_refuse(ctl, 0, -EOPNOTSUPP, LER_FASTPATH_LACKING);
	state->needs_helper = true;
	return parse_key(&again, &state->added);
}

static int run_del(struct ctl *ctl, struct ler_words *words)
{
	struct fastpath_state *state = ctl_state(ctl, &ctl_fastpath);

	if (!state)
		return -ENOMEM;
	state->needs_helper = true;
	return ctl_table_del(ctl, words);
}

static int plan(struct ctl *ctl)
{
	struct fastpath_state *state = ctl_state(ctl, &ctl_fastpath);
	const struct ctl_entry *entry = NULL;
	int ret = state ? ctl_table_plan(ctl) : -ENOMEM;

	if (ret)
		return ret;
	state->needs_helper =
		state->declared.entries.count ||
		(ctl->replace && ctl->info.table[LER_TABLE_ID_FASTPATH].rows);
	while (!ret && (entry = ler_dict_next(&state->declared.entries, entry)))
		if (entry->intent == CTL_WANT_ROW && !ler_fastpath_is_offered())
			ret = ctl_warn(ctl, entry->line, LER_FASTPATH_LACKING);
	return ret;
}

/* The one that was installed with this program. */
static bool find_helper(char path[PATH_MAX])
{
	ssize_t len =
		readlink("/proc/self/exe", path, PATH_MAX - sizeof(HELPER));
	char *slash = len > 0 ? memrchr(path, '/', len) : NULL;

	if (slash)
		memcpy(slash + 1, HELPER, sizeof(HELPER));
	return slash;
}

/* It explains its own failures. @only may be empty. */
static int run_helper(struct ctl *ctl, char *only)
{
	char *argv[] = { HELPER, *only ? "--interface" : NULL, only, NULL };
	char path[PATH_MAX];
	int code, status;
	pid_t pid;

	code = find_helper(path) ?
		       posix_spawn(&pid, path, NULL, NULL, argv, environ) :
		       ENOENT;
	if (code)
		return ctl_refuse(ctl, 0, -code, "cannot run " HELPER ": %s",
				  strerror(code));
	if (waitpid(pid, &status, 0) == pid && !status)
		return 0;
	return ctl_refuse(ctl, 0, -EIO, HELPER " has failed");
}

static int take_back(struct ctl *ctl, const struct ler_fastpath_row *row,
		     int cause)
{
	struct ler_commit commit = { 0 };
	struct ler_error err;

	ler_batch_clear(&ctl->batch);
	if (ler_row_queue(&ctl->batch, &ler_fastpath_type, LER_VERB_DEL, row, 0,
			  &err) ||
	    ler_batch_commit(&ctl->batch, ctl->client, &commit, &err))
		return ler_fail(&ctl->err, cause, "%s, and the row stays: %s",
				ctl->err.text, err.text);
	return ler_fail(&ctl->err, cause, "%s, so nothing was changed",
			ctl->err.text);
}

static int committed(struct ctl *ctl)
{
	struct fastpath_state *state = ctl_state(ctl, &ctl_fastpath);
	int ret;

	if (!state)
		return -ENOMEM;
	/* ler.service runs it outside the sandbox that we are in. */
	if (!state->needs_helper || !ler_fastpath_is_offered() ||
	    getenv("LER_NO_ATTACH"))
		return 0;
	ret = run_helper(ctl, state->added.name);
	if (ret && *state->added.name)
		return take_back(ctl, &state->added, ret);
	return ret ? ctl_warn(ctl, 0, "%s; see lerctl fastpath show",
			      ctl->err.text) :
		     0;
}

static void report_obstacle(struct ctl *ctl, const struct ler_fastpath_row *row)
{
	static const char *const causes[] = {
		[LER_PASS_CLAIMED] =
			"it is a bond or a port of another interface, or a tap, OAM or a pseudowire takes its frames",
		[LER_PASS_VLAN_OFFLOAD] =
			"it has VLANs, and takes their tags off before XDP",
		[LER_PASS_NETFILTER] =
			"netfilter has hooks that would see them",
		[LER_PASS_IPSEC] = "IPsec has policies that would see them",
		[LER_PASS_TC] = "it has tc filters or an ingress qdisc",
	};
	const char *dev = CTL_NAME(row->name), *fix;

	if (row->obstacle >= ARRAY_SIZE(causes) || !causes[row->obstacle])
		return;
	if (row->obstacle == LER_PASS_CLAIMED)
		fix = DOCTOR_FIX("lerctl fastpath del %s", dev);
	else if (row->obstacle == LER_PASS_VLAN_OFFLOAD)
		fix = DOCTOR_FIX(
			"ethtool -K %s rxvlan off rx-vlan-stag-hw-parse off",
			dev);
	else
		fix = DOCTOR_FIX(
			"remove those or, if steered packets may go round them, lerctl fastpath set %s bypass-firewall",
			dev);
	ctl_problem(ctl, "fastpath", fix,
		    "the fast path of %s passes frames to the kernel, as %s",
		    dev, causes[row->obstacle]);
}

static int examine(const void *item, void *data)
{
	const struct ler_fastpath_row *row = item;
	const char *dev = CTL_NAME(row->name);
	struct ctl *ctl = data;

	if (!ler_fastpath_is_offered())
		ctl_problem(
			ctl, "fastpath",
			"install pahole and rebuild the module, or boot a newer kernel",
			"interface %s is to have the fast path, but " LER_FASTPATH_LACKING,
			dev);
	else if (!doctor_check_link(ctl, row->name, "has the fast path"))
		return 0;
	else if (row->mode == LER_FASTPATH_MODE_OTHER)
		ctl_problem(
			ctl, "fastpath",
			DOCTOR_FIX("remove that program and run " HELPER
				   ", or lerctl fastpath del %s",
				   dev),
			"interface %s is to have the fast path, but has another XDP program",
			dev);
	else if (row->mode == LER_FASTPATH_MODE_DETACHED)
		ctl_problem(ctl, "fastpath", HELPER,
			    "the fast path's program is not attached to %s",
			    dev);
	else
		report_obstacle(ctl, row);
	return 0;
}

static int doctor(struct ctl *ctl)
{
	return ctl_each_row(ctl, &ler_fastpath_type, examine, ctl);
}

const struct ctl_object ctl_fastpath = {
	.name = "fastpath",
	.summary = "steer an interface's plain packets in XDP",
	.help = "While netfilter, IPsec or tc would see a packet, it takes the ordinary path.\n"
		"With bypass-firewall, steered packets go round all three.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "add", "IFNAME [bypass-firewall]", run_add,
			  ctl_table_declare_add },
			{ "set",
			  "IFNAME {bypass-firewall | no-bypass-firewall}",
			  ctl_table_set, ctl_table_declare_set },
			{ "del", "IFNAME", run_del, ctl_table_declare_del },
			{ "show", "[IFNAME]", ctl_table_show },
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct fastpath_state),
	.release = ctl_table_release,
	.plan = plan,
	.committed = committed,
	.save = ctl_table_save,
	.doctor = doctor,
};
