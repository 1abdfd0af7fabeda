// SPDX-License-Identifier: GPL-2.0
/* ler-hprd: watches one Enterprise Extender node, and serves HPR-MIB for it. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/hprd/hprd.h"
#include "agent/lib/values.h"
#include "agent/mib/hpr/hpr.h"
#include "agent/snmp/agent.h"

#define CONNECTIONS_LIMIT 100000
#define HISTORY_LIMIT 65536
#define SECONDS_LIMIT (30 * 24 * 3600)
#define BUFFER_KIB_MIN 256
#define BUFFER_KIB_MAX (1024 * 1024)

static const char usage[] =
	"usage: ler-hprd --node ADDRESS {-i IFNAME ... | -r FILE} [OPTION...]\n"
	"       ler-hprd --config FILE [--check]\n"
	"       ler-hprd --write-mibs DIR\n"
	"\n"
	"Watch the Enterprise Extender packets of one node, and serve HPR-MIB for it\n"
	"as an AgentX subagent of snmpd. It sends nothing to the node.\n"
	"\n"
	"  --node ADDRESS    the node's IP address\n"
	"  -i, --interface IFNAME\n"
	"                    capture here; repeatable, or any for all\n"
	"  -r, --read FILE   read a pcap or pcapng file, and then serve the result\n"
	"  --cp-name NETID.NAME\n"
	"                    the node's name; by default learned from its XIDs\n"
	"  --label-length N  the octets of the node's ANR labels, 1 to 8\n"
	"  --label HEX[=NETID.NAME[:TG]]\n"
	"                    one of its labels, and where that leads; repeatable\n"
	"  --max-connections N  default 10000\n"
	"  --history N       path switches to keep; default 256\n"
	"  --idle-timeout SECONDS  forget a silent connection; default 900\n"
	"  --linger SECONDS  forget one that has ended; default 60\n"
	"  --buffer KIB      for captured packets; default 16384\n"
	"  --promiscuous     for a mirror port\n"
	"  --user NAME       become this user once the capture is open\n" DAEMON_FILE_USAGE
		AGENT_USAGE;

static struct hpr_settings settings = HPR_SETTINGS_DEFAULT;
static struct source source = { .buffer_kib = 16384 };
static const char *user;

static struct {
	struct hpr_id id;
	struct hpr_tg tg;
} labels[HPR_NODE_ROWS_MAX];
static size_t label_count;

static bool parse_name(const char *text, size_t len, char name[HPR_NAME_SIZE])
{
	if (len >= HPR_NAME_SIZE)
		return false;
	memset(name, 0, HPR_NAME_SIZE);
	for (size_t i = 0; i < len; i++)
		name[i] = (char)toupper((unsigned char)text[i]);
	return hpr_name_valid(name);
}

static bool parse_tg(const char *text, struct hpr_tg *tg)
{
	const char *colon = strchrnul(text, ':');
	uint32_t number = 0;

	if (*colon &&
	    (!ler_parse_u32(colon + 1, strlen(colon + 1), UINT8_MAX, &number) ||
	     !number))
		return false;
	tg->number = number;
	return parse_name(text, colon - text, tg->name);
}

static bool parse_label(const char *text, struct hpr_id *id, struct hpr_tg *tg)
{
	if (!strncasecmp(text, "0x", 2))
		text += 2;
	for (; id->len < HPR_ID_MAX && ler_hex_digit(text[0]) >= 0 &&
	       ler_hex_digit(text[1]) >= 0;
	     text += 2)
		id->octets[id->len++] =
			ler_hex_digit(text[0]) * 16 + ler_hex_digit(text[1]);
	/* 0xff ends the list of labels. */
	return id->len && !memchr(id->octets, 0xff, id->len) &&
	       (!*text || (*text == '=' && parse_tg(text + 1, tg)));
}

static int take_label(struct ler_words *words)
{
	const char *value = words->word[words->next++].text;

	if (label_count == ARRAY_SIZE(labels))
		return ler_words_reject(words, "there can be %zu labels",
					label_count);
	if (!parse_label(value, &labels[label_count].id,
			 &labels[label_count].tg))
		return ler_words_reject(
			words,
			"expected 1 to 8 octets in hexadecimal other than ff, and perhaps a TG, such as 8001=NETA.EAST:21");
	for (size_t i = 0; i < label_count; i++)
		if (!hpr_id_compare(&labels[i].id, &labels[label_count].id))
			return ler_words_reject(words,
						"that label is given twice");
	label_count++;
	return 0;
}

static int too_many_sources(struct ler_words *words)
{
	return ler_words_fail(
		words,
		"expected only one of -r FILE, -i any, or named interfaces");
}

static int take_capture_file(struct ler_words *words)
{
	if (source.file || source.all_interfaces || source.interface_count)
		return too_many_sources(words);
	return ler_words_string(words, "a file", &source.file);
}

static int take_interface(struct ler_words *words)
{
	bool all = !strcmp(ler_words_peek(words), "any");

	if (source.file || source.all_interfaces ||
	    (all && source.interface_count))
		return too_many_sources(words);
	if (source.interface_count == INTERFACES_MAX)
		return ler_words_fail(words, "there can be %d interfaces",
				      INTERFACES_MAX);
	source.all_interfaces = all;
	if (all)
		return ler_words_expect(words, "any");
	return ler_words_string(words, "an interface",
				&source.interfaces[source.interface_count++]);
}

static int take_node(struct ler_words *words)
{
	if (settings.node.len)
		return ler_words_expected(words, "only one node");
	return ler_words_ip(words, &settings.node);
}

static int take_cp_name(struct ler_words *words)
{
	const struct ler_word *word = &words->word[words->next++];

	if (parse_name(word->text, word->len, settings.name))
		return 0;
	return ler_words_reject(
		words,
		"expected NETID.NAME, each of 1 to 8 letters, digits, #, $ or @");
}

static const struct daemon_option options[] = {
	{ "interface", 'i', .take = take_interface },
	{ "read", 'r', .take = take_capture_file },
	{ "node", .take = take_node },
	{ "cp-name", .take = take_cp_name },
	{ "label-length", .number = &settings.label_len, 1, HPR_ID_MAX },
	{ "label", .take = take_label },
	{ "max-connections", .number = &settings.connections_max, 1,
	  CONNECTIONS_LIMIT },
	{ "history", .number = &settings.history_max, 1, HISTORY_LIMIT },
	{ "idle-timeout", .number = &settings.idle_seconds, 1, SECONDS_LIMIT },
	{ "linger", .number = &settings.linger_seconds, 0, SECONDS_LIMIT },
	{ "buffer", .number = &source.buffer_kib, BUFFER_KIB_MIN,
	  BUFFER_KIB_MAX },
	{ "promiscuous", .flag = &source.promiscuous },
	{ "user", .text = &user },
	DAEMON_FILE_OPTIONS,
	AGENT_OPTIONS,
};

static int show(struct ler_printer *out, struct ler_words *words, void *arg)
{
	capture_count_drops();
	return hpr_show(hpr_served, out, words);
}

static struct hpr_monitor *make_monitor(void)
{
	struct hpr_monitor *monitor = hpr_monitor_new(&settings);

	for (size_t i = 0; monitor && i < label_count; i++) {
		if (hpr_node_configure(monitor, &labels[i].id, &labels[i].tg))
			continue;
		hpr_monitor_free(monitor);
		monitor = NULL;
	}
	if (!monitor)
		log_error("out of memory");
	return monitor;
}

static const char *lacking(void)
{
	if (!settings.node.len)
		return "--node ADDRESS";
	if (source.promiscuous && !source.interface_count)
		return "named interfaces with --promiscuous";
	if (!source.file && !source.all_interfaces && !source.interface_count)
		return "-i IFNAME or -r FILE";
	return NULL;
}

int main(int argc, char **argv)
{
	static const struct mib_module *const modules[] = { &hpr_mib, NULL };
	static const struct agent agent = {
		.command = { "ler-hprd", usage, options },
		.modules = modules,
		.caps_module = "LER-HPRD-CAPS-MIB",
		.caps_name = "lerHprd",
		.caps_id = 3,
	};
	int status = EXIT_FAILURE;
	struct ler_error err;

	agent_parse_options(&agent, argc, argv);
	if (lacking())
		daemon_bad_usage("expected %s; see --help", lacking());
	if (daemon_only_checks)
		return EXIT_SUCCESS;
	/* Managers are served even if somebody else holds lerctl's socket. */
	if (daemon_serve_view(agent.command.name, show, &err))
		log_warn("%s", err.text);
	hpr_served = make_monitor();
	if (hpr_served && capture_open(&source, hpr_served) &&
	    drop_privileges(user)) {
		capture_start();
		status = agent_run(&agent);
	}
	if (!capture_close())
		status = EXIT_FAILURE;
	hpr_monitor_free(hpr_served);
	return status;
}
