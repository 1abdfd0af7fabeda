// SPDX-License-Identifier: GPL-2.0
/* Input as people type and paste it is read as they meant it, or the cause is named. */
#include "agent/cmd/bgpd/config.h"
#include "agent/cmd/lerctl/prefix_set.h"
#include "agent/lib/values.h"
#include "agent/proto/rtfm/program.h"
#include "selftests/unit/ktap.h"
#include "selftests/unit/reprint.h"

#define NBSP "\u00a0"
#define THIN "\u2009"
#define ZWSP "\u200b"
#define ZWJ "\u200d"
#define SOFT "\u00ad"
#define RULE "ftn add id 1 "
#define SAVED(format) "# ler configuration, format " #format "\n"
#define BGP "as 1\nrouter-id 1.1.1.1\npeer ::1 as 1 "

/* @out is all of the result, or NULL for a refusal. @said is part of the message. */
struct example {
	const char *in, *out, *said;
};

static char out[1024], said[2048];

static void hear(const char *text, void *unused)
{
	snprintf(strchr(said, '\0'), sizeof(said) - strlen(said), "%s\n", text);
}

static void expect_all(int (*read)(const char *in, struct ler_error *err),
		       const struct example *example)
{
	for (; example->in; example++) {
		struct ler_error err = {};
		bool held;
		int ret;

		*out = *said = '\0';
		ret = read(example->in, &err);
		if (ret)
			hear(err.text, NULL);
		held = example->out ?
			       EXPECT(!ret) && EXPECT_STR(out, example->out) :
			       EXPECT(ret && err.usage);
		held &= example->said ? EXPECT_SUBSTR(said, example->said) :
					EXPECT_STR(said, "");
		if (!held)
			ktap_note("from: %s", example->in);
	}
}

static int read_config(const char *in, struct ler_error *err)
{
	struct reprint result;
	int ret = reprint(&result, in, strlen(in), false);

	snprintf(out, sizeof(out), "%.*s", (int)result.text_len - 1,
		 result.text);
	*err = result.err;
	reprint_free(&result);
	return ret;
}

static void other_tools_words(void)
{
	/* clang-format off */
	expect_all(read_config, (const struct example[]){
		{ RULE "from 10.0.0.0/255.0.0.0 to 192.0.2.0/255.255.255.0 lsp a", RULE "from 10.0.0.0/8 to 192.0.2.0/24 lsp a" },
		{ RULE "to 0.0.0.0/0.0.0.0,192.0.2.1/255.255.255.255 lsp a", RULE "to 0.0.0.0/0,192.0.2.1 lsp a" },
		{ RULE "to 192.0.2.0/0.0.0.255 lsp a", NULL, "wildcard mask; expected a netmask, or /24" },
		{ RULE "to 10.0.0.0/255.0.255.0 lsp a", NULL, "whose ones all come first" },
		{ RULE "to 192.0.2.1/255.255.255.0 lsp a", NULL, "the prefix is 192.0.2.0/24" },
		{ RULE "to ::/255.0.0.0 lsp a", NULL, "a prefix length from 0 to 128" },
		{ RULE "sport 1024:65535 dport ftp-data:ftp lsp a", RULE "sport 1024-65535 dport 20-21 lsp a" },
		{ RULE "sport 1024: dport not :1023,8080:8081 lsp a", RULE "sport 1024-65535 dport not 0-1023,8080-8081 lsp a" },
		{ RULE "dport : lsp a", NULL, "expected PORT or PORT-PORT" },
		{ RULE "dport 1024- lsp a", NULL, "expected PORT or PORT-PORT" },
		{ RULE "dport 21:20 lsp a", NULL, "reversed range" },
		{ RULE "dport 20–21 lsp a", NULL, "a typographic dash (U+2013)" },
		{ RULE "length 64:128 lsp a", RULE "length 64-128 lsp a" },
		{ RULE "proto icmp icmp-type 3:4 lsp a", NULL, "expected N or N-M" },
		{ RULE "proto all from ALL dport all lsp a", RULE "lsp a" },
		{ RULE "proto tcp lsp a\nftn set 1 proto all", RULE "lsp a" },
		{ RULE "dport not all lsp a", NULL, "would never match" },
		{ RULE "dscp default set-dscp DF lsp a", RULE "dscp cs0 set-dscp cs0 lsp a" },
		{ "lsp add a follow ::1 tc map default:1,df:2", "lsp add a follow ::1 tc map 0:2,default:1" },
		{ RULE "police 10Mbps lsp a", RULE "police 80mbit lsp a", "f:1: \"10Mbps\" counts bytes" },
		{ NULL },
	});
	/* clang-format on */
}

static void quotes(void)
{
	/* clang-format off */
	expect_all(read_config, (const struct example[]){
		{ RULE "descr “a b” lsp ‘x’", RULE "descr \"a b\" lsp x", "f:1: a typographic quote (U+201C) was read as a plain one" },
		{ RULE "descr „a b“ lsp «x»", RULE "descr \"a b\" lsp x", "(U+00AB)" },
		{ RULE "descr ‘Bob’s \\n’ lsp ”x\"", RULE "descr \"Bob’s \\\\n\" lsp x", "(U+2018)" },
		{ RULE "\\\n descr “a\\x41” lsp x", RULE "descr aA lsp x", "f:2: " },
		{ RULE "descr “a lsp x", NULL, "expected a closing quote" },
		{ RULE "descr \"a” lsp x", NULL, "the line has a typographic quote (U+201D)" },
		{ RULE "descr Bob’s lsp x", RULE "descr Bob’s lsp x" },
		{ RULE "descr \"“a”\" lsp x", RULE "descr \"“a”\" lsp x" },
		{ RULE "descr \"the “a” link\" lsp x", RULE "descr \"the “a” link\" lsp x" },
		{ RULE "lsp x; # as in nft", RULE "lsp x;", "the semicolon is part of the last word" },
		{ RULE "lsp 'x;'", RULE "lsp x;" },
		{ NULL },
	});
	/* clang-format on */
}

static void spaces(void)
{
	/* clang-format off */
	expect_all(read_config, (const struct example[]){
		{ NBSP "ftn" NBSP "add" THIN " id\u202f1 descr 'a'" NBSP "lsp x" NBSP "# c", RULE "descr a lsp x" },
		{ RULE "\\" NBSP "\n" NBSP NBSP "lsp x\\" ZWSP "\n\n" NBSP, RULE "lsp x" },
		{ RULE ZWSP " dp" SOFT "ort 8" ZWSP "0 descr \"a\"" ZWSP " lsp \u200ex\ufeff", RULE "dport 80 descr a lsp x" },
		{ RULE "descr \"a" NBSP "b\" lsp x", RULE "descr \"a\\xc2\\xa0b\" lsp x", "a typographic space (U+00A0) between the quotes" },
		{ RULE "descr \"a\\xc2\\xa0b\" lsp x", RULE "descr \"a\\xc2\\xa0b\" lsp x" },
		{ RULE "descr 東京\u3000大阪 lsp 👩" ZWJ "🔧", RULE "descr 東京\u3000大阪 lsp 👩" ZWJ "🔧" },
		{ RULE "dport\u300080 lsp x", NULL, "a typographic space (U+3000)" },
		{ NULL },
	});
	/* clang-format on */
}

static void interfaces(void)
{
	/* clang-format off */
	expect_all(read_config, (const struct example[]){
		{ RULE "lsp a iif eth*", NULL, "iif \"eth*\": interface names take no wildcards" },
		{ RULE "lsp a iif \"eth*\"", NULL, "no wildcards" },
		{ RULE "lsp a iif eth0,eth+", NULL, "\"eth+\": interface names take no wildcards" },
		{ RULE "lsp a iif eth[01]", NULL, "no wildcards" },
		{ RULE "lsp a iif eth0;", NULL, "a semicolon ends nothing here" },
		{ RULE "lsp a iif v0@if5", NULL, "from the @ on" },
		{ RULE "lsp a iif !eth0", NULL, "cannot be negated" },
		{ RULE "lsp a iif $WAN", NULL, "variables are not expanded" },
		{ RULE "lsp a iif all", NULL, "the word for all interfaces is any" },
		{ RULE "lsp a iif eth" ZWJ "0", NULL, "an invisible character (U+200D)" },
		{ RULE "lsp a iif \"e\\xe2\\x80\\x8b\"", NULL, "an invisible character (U+200B)" },
		{ RULE "lsp a iif br‑lan", NULL, "a typographic dash (U+2011)" },
		{ RULE "vrf red*", NULL, "no wildcards" },
		{ "lsp add a push 1 dev eth?", NULL, "write ./NAME" },
		{ "lsp add a push 1 dev eth0" ZWSP, "lsp add a push 1 dev eth0" },
		{ "lsp add a push 1 dev ./eth*", "lsp add a push 1 dev eth*" },
		{ "lsp add a push 1 dev ./a/b", NULL, "no interface can have this name" },
		{ "lsp add a push 1 dev é+1.7", "lsp add a push 1 dev é+1.7" },
		{ RULE "lsp a iif ./eth*", RULE "lsp a" },
		{ NULL },
	});
	/* clang-format on */
}

/* The lines are as the releases of these formats wrote them. */
static void saved_files(void)
{
	/* clang-format off */
	expect_all(read_config, (const struct example[]){
		{ SAVED(1) "lsp add a push 1 dev eth*", "lsp add a push 1 dev eth*" },
		{ SAVED(2) "lsp add a push 1 dev e;", "lsp add a push 1 dev e;" },
		{ SAVED(2) "lsp add a push 1 dev \"e\\xe2\\x80\\x8b\"", "lsp add a push 1 dev \"e\\xe2\\x80\\x8b\"" },
		{ SAVED(2) RULE "lsp a\nftn attach 1 iif eth+", RULE "lsp a" },
		{ SAVED(1) RULE "descr “a” lsp ‘x", RULE "descr \"“a”\" lsp \"‘x\"", "f:2: a typographic quote (U+201C) is part of the word" },
		{ SAVED(2) RULE "descr \"“a b”\" lsp \u3000", RULE "descr \"“a b”\" lsp \u3000" },
		{ SAVED(2) RULE "descr “a b c” lsp x", NULL, "the line has a typographic quote (U+201C)" },
		{ NULL },
	});
	/* clang-format on */
}

/* The arguments have | between them. They are a name, a text and the end. */
static int read_arguments(const char *in, struct ler_error *err)
{
	char line[256], *rest = line, *argv[8], name[LER_NAME_LEN_MAX + 1];
	struct ler_words words;
	uint8_t text[64];
	int argc = 0, ret;
	uint16_t len = 0;

	snprintf(line, sizeof(line), "%s", in);
	while (rest)
		argv[argc++] = strsep(&rest, "|");
	EXPECT(!ler_words_from_args(&words, argc, argv, err));
	do
		ret = ler_words_expect(&words, "add")	   ?:
			      ler_words_name(&words, name) ?:
			      ler_words_text(&words, text, &len, sizeof(text)) ?:
			      ler_words_end(&words);
	while (ret && ler_words_split_pasted(&words) > 0);
	if (!ret)
		snprintf(out, sizeof(out), "<%s> <%.*s>", name, len, text);
	ler_words_free(&words);
	return ret;
}

static void command_lines(void)
{
	/* clang-format off */
	expect_all(read_arguments, (const struct example[]){
		{ "add|a|the “b” link", "<a> <the “b” link>" },
		{ "add|a|“b”", "<a> <“b”>", "has a typographic quote (U+201C), which is taken as part of it" },
		{ "add|a|“b|c|d”", NULL, "the line has a typographic quote (U+201C)" },
		{ "add|a" ZWSP "|b", "<a" ZWSP "> <b>", "an invisible character (U+200B)" },
		{ "add|a|b" NBSP "c", "<a> <b" NBSP "c>", "a typographic space (U+00A0)" },
		{ "add" NBSP "a" ZWSP THIN "|" NBSP "|b c", "<a> <b c>" },
		{ NULL },
	});
	/* clang-format on */
}

static int read_bgp(const char *in, struct ler_error *err)
{
	struct ler_text text;
	int ret = ler_text_decode(&text, "f", in, strlen(in), err) ?:
			  config_parse(&text, err);

	if (!ret && config.rule_count)
		bgp_format_prefix(out, &config.rules->prefix);
	else if (!ret)
		sprintf(out, "%.*s", config.peers->password.len,
			config.peers->password.octets);
	EXPECT(!strstr(said, "secret"));
	config_free(&config);
	ler_text_free(&text);
	return ret;
}

static void bgp(void)
{
	/* clang-format off */
	expect_all(read_bgp, (const struct example[]){
		{ BGP "password “secret”", "secret", "f:3: a typographic quote (U+201C) was read as a plain one" },
		{ BGP "password \"“secret”\"", "“secret”" },
		{ BGP "password" NBSP "secret" ZWSP NBSP, "secret" },
		{ BGP "password \"a" NBSP "secret\"", "a" NBSP "secret", "(U+00A0) between the quotes" },
		{ BGP "password secret;", "secret;", "the semicolon" },
		{ BGP "\nendpoint allow 10.1.0.0/255.255.0.0", "10.1.0.0/16" },
		{ BGP "\nendpoint allow 10.1.0.0/0.0.255.255", NULL, "or /16" },
		{ NULL },
	});
	/* clang-format on */
}

static int read_prefixes(const char *in, struct ler_error *err)
{
	struct ler_prefixes prefixes = {};
	char range[LER_FORMAT_SIZE];
	struct ler_text text;
	int ret = ler_text_decode(&text, "f", in, strlen(in), err) ?:
			  prefix_set_parse_text(&text, &prefixes, err);

	for (size_t i = 0; i < ler_prefixes_count(&prefixes); i++)
		sprintf(strchr(out, '\0'), "%s ",
			ler_prefixes_format(range, &prefixes, i));
	ler_prefixes_free(&prefixes);
	ler_text_free(&text);
	return ret;
}

static void prefix_files(void)
{
	/* clang-format off */
	expect_all(read_prefixes, (const struct example[]){
		{ NBSP "10.0.0.0/255.0.0.0," THIN "::1" ZWSP NBSP "# c\n" ZWSP "\n", "10.0.0.0/8 ::1 " },
		{ "#\n10.0.0.0 255.255.0.0", "10.0.0.0 255.255.0.0 ", "f:2: 255.255.0.0 is taken for an address" },
		{ "10.0.0.0,0.0.0.255", "10.0.0.0 0.0.0.255 ", "if it is a mask" },
		{ "0.0.0.1 255.255.255.255\n255.0.0.0", "0.0.0.1 255.255.255.255 255.0.0.0 " },
		{ "10.0.0.1" ZWSP "0", NULL, "expected an address" },
		{ "10.0.0.1–10.0.0.9", NULL, "a typographic dash (U+2013)" },
		{ "“10.0.0.1”", NULL, "a typographic quote (U+201C)" },
		{ NULL },
	});
	/* clang-format on */
}

/* Gives the test of the first rule. SRL is what starts with "if". */
static int read_rules(const char *in, struct ler_error *err)
{
	struct rtfm_program program = { 0 };
	struct ler_text text;
	int ret =
		ler_text_decode(&text, strncmp(in, "if", 2) ? "f" : "f.srl", in, strlen(in), err) ?:
			rtfm_program_compile(&program, &text, err);

	if (!ret)
		*strrchr(rtfm_rule_text(out, program.rules), ':') = '\0';
	for (size_t i = 0; i < program.warning_count; i++)
		if (!strstr(program.warnings[i], "SourcePeerType is never"))
			hear(program.warnings[i], NULL);
	rtfm_program_free(&program);
	ler_text_free(&text);
	return ret;
}

#define PORT(value) "if DestTransAddress == " value " ignore;"
#define PEER(value) "if DestPeerAddress == " value " ignore;"
#define IS_PORT(number) "destTransAddress & 65535 = " #number

static void rule_sets(void)
{
	/* clang-format off */
	expect_all(read_rules, (const struct example[]){
		{ PORT("20-21"), IS_PORT(8225), "f.srl:1:24: \"20-21\" is no range: a hyphen ends a hexadecimal octet, so it is 8225; write that, or for a range, test 20/15\n" },
		{ PORT("20/15"), "destTransAddress & 65534 = 20" },
		{ PORT("1F-90"), IS_PORT(8080) },
		{ PORT("00-50"), IS_PORT(80) },
		{ PORT("ftp-data"), IS_PORT(20) },
		{ PORT("0 & 80-10"), "destTransAddress & 32784 = 0" },
		{ PORT("0-1023"), NULL, "no ranges; for a range, test 0/6\n" },
		{ PORT("(22, 1024:65535)"), NULL, "test 1024/6, 2048/5, 4096/4, 8192/3, 16384/2, 32768/1\n" },
		{ PORT("1-65534"), NULL, "128/9 and so on" },
		{ PORT("20 - 21"), NULL, "no ranges" },
		{ PORT("20–21"), NULL, "a typographic dash (U+2013)" },
		{ "if vlan == 10-20 ignore;", NULL, "test 10/11, 12/10, 16/10, 20/12\n" },
		{ "if dscp == 8-15 ignore;", NULL, "test 8/3\n" },
		{ "if dscp == default ignore;", "dscp & 63 = 0" },
		{ PEER("192.0.2.1-192.0.2.9"), NULL, "test 192.0.2.1/32, 192.0.2.2/31, 192.0.2.4/30, 192.0.2.8/31\n" },
		{ PEER("192.0.2.1-9"), NULL, "no ranges" },
		{ PEER("2001:db8::1-2001:db8::9"), NULL, "no ranges" },
		{ PEER("192.0.2.1.9"), "destPeerAddress / 128 = c000:201:900:: ", "more than four octets" },
		{ PEER("C0-00-02-01"), "destPeerAddress & 255.255.255.255 = 192.0.2.1" },
		{ PEER("192.0.2.0/255.255.255.0"), "destPeerAddress & 255.255.255.0 = 192.0.2.0" },
		{ "if DestAdjacentAddress == 10-20 ignore;", "destAdjacentAddress & FF-FF-FF-FF-FF-FF = 10-20-00-00-00-00" },
		{ "if" NBSP "DestTransAddress" THIN "==" NBSP "80" ZWSP " ignore;" NBSP, IS_PORT(80) },
		{ "if SourceSubscriberID == “a” ignore;", NULL, "a typographic quote (U+201C)" },
		{ "if SourceSubscriberID == \"a” ignore;", NULL, "a typographic quote (U+201D)" },
		{ "DestTransAddress & 255.255 = 67-68: Count, 0;", IS_PORT(26472), "test 67/16, 68/16\n" },
		{ "DestTransAddress & 255.255 = 67:68: Count, 0;", NULL, "no ranges" },
		{ "DestTransAddress & 255.255 = 67:3, 0;", IS_PORT(67) },
		{ "DestPeerAddress / 128 = ::1-::9: Count, 0;", NULL, "no ranges" },
		{ "DestPeerAddress / 128 = 2001:db8::1" NBSP ":" NBSP "Count, 0;", "destPeerAddress / 128 = 2001:db8::1 " },
		{ NULL },
	});
	/* clang-format on */
}

static void subroutine_warns_once(void)
{
	struct ler_error err;

	*said = '\0';
	EXPECT(!read_rules(
		"if vlan == 1 ignore; subroutine s (address a) if a == 20-21 ignore; endsub;"
		"call s (DestTransAddress) endcall; call s (SourceTransAddress) endcall;",
		&err));
	EXPECT_SUBSTR(said, "is no range");
	EXPECT(strchr(said, '\n') == strrchr(said, '\n'));
}

int main(void)
{
	ler_words_on_warning(hear, NULL);
	KTAP_RUN(other_tools_words);
	KTAP_RUN(quotes);
	KTAP_RUN(spaces);
	KTAP_RUN(interfaces);
	KTAP_RUN(saved_files);
	KTAP_RUN(command_lines);
	KTAP_RUN(bgp);
	KTAP_RUN(prefix_files);
	KTAP_RUN(rule_sets);
	KTAP_RUN(subroutine_warns_once);
	return ktap_done();
}
