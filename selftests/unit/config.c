// SPDX-License-Identifier: GPL-2.0
/* lerctl's syntax: what it accepts, how it prints it, and what it says if not. */
#include <iconv.h>

#include "selftests/unit/ktap.h"
#include "selftests/unit/reprint.h"

#define HOP "via 10.0.0.2 dev e"
#define SIXTEEN "1/2/3/4/5/6/7/8/9/10/11/12/13/14/15/16"

struct example {
	const char *in, *out; /* No @out means that it is printed as it is. */
};

static void expect_bytes(const void *in, size_t len, const char *out, bool json)
{
	struct reprint result;

	if (EXPECT_MSG(!reprint(&result, in, len, json), "%s",
		       result.err.text)) {
		result.text[result.text_len - !!result.text_len] = '\0';
		EXPECT_STR(result.text, out);
	}
	reprint_free(&result);
}

static void expect_refusal(const void *in, size_t len, const char *part,
			   bool usage)
{
	struct reprint result;

	EXPECT_MSG(reprint(&result, in, len, false), "accepted: %s",
		   (const char *)in);
	EXPECT_SUBSTR(result.err.text, part);
	EXPECT_EQ(result.err.usage, usage);
	reprint_free(&result);
}

static void expect_examples(const struct example *example)
{
	for (; example->in; example++) {
		const char *out = example->out ?: example->in;

		expect_bytes(example->in, strlen(example->in), out, false);
		expect_bytes(out, strlen(out), out, false);
	}
}

static void expect_refusals(const struct example *example, bool usage)
{
	for (; example->in; example++)
		expect_refusal(example->in, strlen(example->in), example->out,
			       usage);
}

static void paths(void)
{
	expect_examples((const struct example[]){
		{ "lsp add a push 1048575/0 " HOP },
		{ "lsp add a push " SIXTEEN " via fd00::2 dev e" },
		{ "lsp add a dev e push implicit-null/ipv6-explicit-null/0x10",
		  "lsp add a push 3/2/16 dev e" },
		{ "lsp add a nexthop push 1 dev e nexthop push none " HOP },
		{ "lsp add a push 1 dev e nexthop push 2 dev f",
		  "lsp add a nexthop push 1 dev e nexthop push 2 dev f" },
		{ "lsp add a follow ::1 push 7/8 ttl pipe tc dscp entropy backup b on-down drop admin down" },
		{ "lsp add a follow ::1 ttl pipe 1 tc 0" },
		{ "lsp add a follow ::1 tc map ef:5,10:2",
		  "lsp add a follow ::1 tc map 10:2,46:5,default:0" },
		{ "lsp add a push 1 " HOP " tc 2\nlsp set a push 2 via none",
		  "lsp add a push 2 dev e tc 2" },
		{ "lsp add a push 1 " HOP "\nlsp set a entropy",
		  "lsp add a push 1 " HOP " entropy" },
		{ "lsp add a push 1 " HOP "\nlsp set a follow ::1",
		  "lsp add a follow ::1" },
		{ "lsp add a follow ::1 push 7\nlsp set a push 1 dev e",
		  "lsp add a push 1 dev e" },
		{ "lsp add a follow ::1 push 7 require-label on-down drop" },
		{ "lsp add a require-label follow ::1\nlsp set a follow ::2",
		  "lsp add a follow ::2 require-label" },
		{ "lsp add a follow ::1\nlsp set a require-label",
		  "lsp add a follow ::1 require-label" },
		{ "lsp add a follow ::1 require-label\nlsp set a no-require-label",
		  "lsp add a follow ::1" },
		{ "lsp add a follow ::1 require-label\nlsp set a push 1 dev e",
		  "lsp add a push 1 dev e" },
		{ "lsp add xc-02 rows tc 1" },
		{ "lsp add a follow ::1 descr \"to the west\"" },
		{ "out-segment add 0x03 label 0 no-push " HOP
		  " disabled owner ldp" },
		{ "label add 0x07 position 1 label 16 storage non-volatile" },
		{ "xc add 0x02 in-segment 0x01 stack 0x07 lsp-id 0x0102 admin down" },
		{ "tunnel add t egress 1 ingress 192.0.2.1 id 65535 lsp a",
		  "tunnel add t id 65535 ingress 192.0.2.1 egress 0.0.0.1 lsp a" },
		{ NULL },
	});
}

static void rules(void)
{
	expect_examples((const struct example[]){
		{ "ftn add id 4294967295 from 0.0.0.0/0 to 192.0.2.1 lsp a" },
		{ "ftn add id 1 to 192.0.2.32-192.0.2.47 lsp a",
		  "ftn add id 1 to 192.0.2.32/28 lsp a" },
		{ "ftn add lsp a name web id 7\nftn set web dscp ef",
		  "ftn add id 7 name web dscp ef lsp a" },
		{ "ftn add id 7 name web lsp a\nftn set 7 name none",
		  "ftn add id 7 lsp a" },
		{ "ftn add id 1 from ::-::2 to 2001:db8::/127 tunnel t" },
		{ "ftn add id 1 proto 6 sport ftp-data-ftp dport HTTPS dscp 46 lsp a",
		  "ftn add id 1 proto tcp sport 20-21 dport 443 dscp ef lsp a" },
		{ "ftn add id 1 mark 16/240 dscp ef lsp a",
		  "ftn add id 1 dscp ef mark 0x10/0xf0 lsp a" },
		{ "ftn add id 1 mark 0/0xffffffff lsp a",
		  "ftn add id 1 mark 0 lsp a" },
		{ "ftn add id 1 proto 0 sport 0-65535 dport 0 dscp cs0 action none" },
		{ "ftn add id 1 to ::1 dport 9 lsp a\nftn set 1 to any tunnel t",
		  "ftn add id 1 dport 9 tunnel t" },
		{ "ftn add id 1 lsp a on-missing drop if-routed disabled" },
		{ "ftn add id 1 if-routed on-missing drop lsp a\nftn set 1 tunnel t",
		  "ftn add id 1 tunnel t on-missing drop if-routed" },
		{ "ftn add id 1 lsp a on-missing drop if-routed\n"
		  "ftn set 1 on-missing route no-if-routed",
		  "ftn add id 1 lsp a" },
		{ "ftn add id 1 xc 0x02", "ftn add id 1 lsp xc-02" },
		{ "ftn add id 1 from -::1 to - sport 9-1 action lsp disabled" },
		{ "ftn add id 1 to 10.0.0.9-10.0.0.1 ignore to lsp a" },
		{ NULL },
	});
}

static void colors_and_weights(void)
{
	expect_examples((const struct example[]){
		{ "lsp add a push 1 dev e endpoint 10.0.0.1 color 0" },
		{ "lsp add a follow label 16 endpoint ::1 color 5 preference 0 adjacent" },
		{ "lsp add a follow ::1 vrf red push 7" },
		{ "lsp add a follow ::1 vrf red\nlsp set a follow label 99",
		  "lsp add a follow label 99" },
		{ "lsp add a follow ::1 endpoint ::1 color 5 preference 7 adjacent\nlsp set a endpoint none",
		  "lsp add a follow ::1" },
		{ "lsp add a nexthop push 1 dev e weight 256 nexthop push 2 dev f" },
		{ "xc add 0x02 out-segment 0x01 weight 3" },
		{ "ftn add id 1 color 5 fallback drop" },
		{ "ftn add id 1 fallback route color 0",
		  "ftn add id 1 color 0" },
		{ "ftn add id 1 vrf red on-missing drop" },
		{ NULL },
	});
	expect_refusals(
		(const struct example[]){
			{ "lsp add a follow ::1 color 5", "expected endpoint" },
			{ "lsp add a follow ::1 endpoint ::1",
			  "expected color" },
			{ "lsp add a follow label 15", "from 16 to 1048575" },
			{ "lsp add a follow ::1 weight 2",
			  "no via, dev, weight" },
			{ "lsp add a push 1 dev e weight 0", "from 1 to 256" },
			{ "ftn add lsp a fallback drop", "expected color N" },
			{ "ftn add color 1 on-missing drop",
			  "expected fallback drop" },
			{ "ftn add color 1 vrf red", "only one of" },
			{ NULL },
		},
		true);
}

static void lists_and_further_fields(void)
{
	expect_examples((const struct example[]){
		{ "ftn add id 1 from 10.0.0.0/8,10.0.0.1-10.0.0.6 to not 192.0.2.1 lsp a" },
		{ "ftn add id 1 from not @a to \"@b c\" lsp a" },
		{ "ftn add id 1 proto 6,17,1-2 sport not ftp-data-ftp,80 dscp 46,3 lsp a",
		  "ftn add id 1 proto tcp,udp,1-2 sport not 20-21,80 dscp ef,3 lsp a" },
		{ "ftn add id 1 proto 255-255 dport not 0-79,81-65535 lsp a" },
		{ "ftn add id 1 length 0-64,1500 flow-label 1048575 icmp-type 3 icmp-code 0 fragment any lsp a" },
		{ "ftn add id 1 tcp-flags SYN/ack,syn lsp a",
		  "ftn add id 1 tcp-flags syn/syn,ack lsp a" },
		{ "ftn add id 1 tcp-flags rst,0x800 lsp a" },
		{ "ftn add id 1 tcp-flags none lsp a",
		  "ftn add id 1 tcp-flags none/fin,syn,rst,psh,ack,urg,ece,cwr lsp a" },
		{ "ftn add id 1 from not ::1,::2 to @s length 1 fragment no lsp a\n"
		  "ftn set 1 from 10.0.0.1 to any length any fragment ignore",
		  "ftn add id 1 from 10.0.0.1 lsp a" },
		{ NULL },
	});
	expect_refusals(
		(const struct example[]){
			{ "\nftn add dport , lsp a",
			  "f:2: dport \",\": empty list" },
			{ "ftn add to 10.0.0.1, lsp a", "empty list" },
			{ "ftn add length '' lsp a", "empty list" },
			{ "ftn add dport 80,x0,443 lsp a",
			  "dport \"x0\": expected PORT" },
			{ "ftn add dport 80,9-1 disabled lsp a",
			  "reversed range" },
			{ "ftn add from not any lsp a", "never match" },
			{ "ftn add from not 128.0.0.0/1,0.0.0.0/1 lsp a",
			  "never match" },
			{ "ftn add to not ::/0 lsp a", "never match" },
			{ "ftn add sport not 256-65535,0-255 lsp a",
			  "never match" },
			{ "ftn add to 10.0.0.1,::1 lsp a",
			  "to \"::1\": mixed families" },
			{ "ftn add id 1 to ::1,::2 lsp a\nftn set 1 from not 10.0.0.1",
			  "f:2: mixed families" },
			{ "ftn add to @ lsp a", "a name of 1 to 63" },
			{ "ftn add dport 1,2 ignore dport lsp a",
			  "cannot be ignored" },
			{ "ftn add tcp-flags syn/ack lsp a",
			  "outside the mask" },
			{ "ftn add tcp-flags syn,akc lsp a",
			  "\"akc\": expected fin" },
			{ "ftn add icmp-type 256 lsp a", "from 0 to 255" },
			{ "ftn add lsp a iif a,b,a", "iif \"a\": given twice" },
			{ "ftn add lsp a iif a,", "empty list" },
			{ "prefix-set add s 10.0.0.1/8",
			  "the prefix is 10.0.0.0/8" },
			{ "prefix-set add s", "expected ADDRS" },
			{ NULL },
		},
		true);
}

static void policers(void)
{
	expect_examples((const struct example[]){
		{ "ftn add id 1 police 1tbit burst 1 exceed set-dscp cs1 set-dscp 0 action none",
		  "ftn add id 1 police 1tbit burst 1 exceed set-dscp cs1 set-dscp cs0 action none" },
		{ "ftn add id 1 police 1.5Mbit exceed drop burst 64k action drop",
		  "ftn add id 1 police 1500kbit burst 65536 action drop" },
		{ "ftn add id 1 police 1kibps lsp a",
		  "ftn add id 1 police 8192bit lsp a" },
		{ "ftn add id 1 police 2kpps burst 10 lsp a",
		  "ftn add id 1 police 2000pps burst 10 lsp a" },
		{ "ftn add id 1 police 1pps burst 9 set-dscp ef lsp a\nftn set 1 police none set-dscp none",
		  "ftn add id 1 lsp a" },
		{ NULL },
	});
	expect_refusals(
		(const struct example[]){
			{ "ftn add police 0mbit lsp a",
			  "police \"0mbit\": a rate of 0" },
			{ "ftn add police 0.1pps lsp a", "a rate of 0" },
			{ "ftn add police 2tbit lsp a", "at most 1tbit" },
			{ "ftn add police 1e3bit lsp a", "expected a rate" },
			{ "ftn add police 10m lsp a", "expected a rate" },
			{ "ftn add police 1mbit burst 0 lsp a",
			  "burst \"0\": expected a size" },
			{ "ftn add police 1mbit burst 4g lsp a",
			  "expected a size" },
			{ "ftn add police 1mbit exceed pass lsp a",
			  "expected drop or set-dscp" },
			{ NULL },
		},
		true);
}

#define TO "endpoint 192.0.2.9"

static void encapsulations(void)
{
	expect_examples((const struct example[]){
		{ "encap add a type mpls " TO " push " SIXTEEN },
		{ "encap add a id 2147483647 type gre " TO
		  " source 192.0.2.1 push 16:7:1/17 key 0 ds 0 ttl 255" },
		{ "encap add a type vxlan endpoint fd00::2 vni 16777215 mac 02:00:00:00:00:01 source-mac 02:00:00:00:00:02 port 1" },
		{ "encap add a type l2tpv3 " TO
		  " session 1 cookie 0x0102030405060708" },
		{ "encap add a type ipip " TO
		  " color 0,4294967295 payload ipv6 on-down drop routes-only" },
		{ "encap add a dscp ef " TO " type mpls-udp",
		  "encap add a type mpls-udp " TO " ds 184" },
		{ "encap add a id 1 type gre " TO " key 7 ds 4 ttl 9 color 1\n"
		  "encap set a id none type ipip key none ds none ttl none color none",
		  "encap add a type ipip " TO },
		{ "ftn add id 1 encap a" },
		{ "ftn add id 1 " TO },
		{ "ftn add id 1 endpoint fd00::2 color 0" },
		{ NULL },
	});
	expect_refusals(
		(const struct example[]){
			{ "encap add a " TO, "expected type" },
			{ "encap add a type gre", "expected endpoint" },
			{ "encap add a type geneve", "expected" },
			{ "encap add a vni 16777216", "from 0 to 16777215" },
			{ "encap add a push " SIXTEEN "/17", "at most 16" },
			{ "encap add a color 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17",
			  "at most 16 colors" },
			{ "encap add a color 1,", "separated by commas" },
			{ "encap add a cookie 010203040506070809", " 8 " },
			{ "encap add a session 0", "from 1 to" },
			{ "encap add a id 2147483648 type gre " TO,
			  "from 1 to 2147483647" },
			{ "encap add a ds 1 dscp ef", "only one of" },
			{ "ftn add encap a " TO, "only one of" },
			{ NULL },
		},
		true);
}

static void bad_words(void)
{
	expect_refusals(
		(const struct example[]){
			{ "ftn add name 5g lsp a",
			  "a name that starts with a letter" },
			{ "ftn add name iif lsp a",
			  "other than id, iif and lsp" },
			{ "ftn add lsp a iif e first before 2",
			  "only one of first, after and before" },
			{ "include", "expected a file, or a pattern" },
			{ "\n# c\nlsp add a push 1048576 " HOP,
			  "f:3: push \"1048576\": expected a label from 0 to 1048575" },
			{ "lsp add a push " SIXTEEN "/17 " HOP,
			  "at most 16 labels" },
			{ "lsp add a push 1/ " HOP,
			  "push \"1/\": expected a label" },
			{ "lsp add a " HOP, "expected push" },
			{ "lsp add a push 1 via 10.0.0.2", "expected dev" },
			{ "lsp add a push 1 dev e nexthop", "expected push" },
			{ "lsp add a push 1 dev 0123456789abcdef",
			  "1 to 15 bytes" },
			{ "lsp add a follow ::1 dev e",
			  "expected no via, dev" },
			{ "lsp add a push 1 dev e require-label",
			  "expected follow" },
			{ "lsp add a rows require-label", "expected follow" },
			{ "lsp add a push 1 dev e\nlsp set a require-label",
			  "expected follow" },
			{ "ftn add lsp a on-missing pass",
			  "expected route or drop" },
			{ "ftn add lsp a if-routed no-if-routed",
			  "only one of" },
			{ "lsp add a follow ::1 tc 8", "tc \"8\": expected" },
			{ "lsp add a follow ::1 tc map ef:1,46:2",
			  "46 is given twice" },
			{ "lsp add a follow ::1 ttl pipe 0", "from 1 to 255" },
			{ "lsp add a", "after \"a\": expected push" },
			{ "out-segment add 0x03 dev e", "expected label" },
			{ "xc add 0x00 out-segment 0x01", "stands for no row" },
			{ "tunnel add t id 65536", "from 0 to 65535" },
			{ "tunnel add t id 1 ingress 1 lsp a",
			  "expected egress" },
			{ "ftn add to 10.0.0.2-10.0.0.1 lsp a",
			  "f:1: to \"10.0.0.2-10.0.0.1\": reversed range" },
			{ "ftn add sport 2-1 dport 2-1 ignore dport lsp a",
			  "sport \"2-1\": reversed range" },
			{ "ftn add to 10.0.0.2- lsp a",
			  "each side of the hyphen" },
			{ "ftn add to 10.0.0.1-::2 lsp a", "mixed families" },
			{ "ftn add from ::1 to 10.0.0.1 lsp a",
			  "mixed families" },
			{ "ftn add to 10.0.0.1/24 lsp a",
			  "the prefix is 10.0.0.0/24" },
			{ "ftn add to 10.0.0.0/33 lsp a", "from 0 to 32" },
			{ "ftn add dport 65536 lsp a", "from 0 to 65535" },
			{ "ftn add mark 1/2 lsp a",
			  "no bits outside the mask" },
			{ "ftn add mark 0/0 lsp a", "compares nothing" },
			{ "ftn add mark 1/ lsp a", "N or N/MASK" },
			{ "ftn add mark 0x100000000 lsp a",
			  "numbers of 32 bits" },
			{ "ftn add mark 1 ignore mark lsp a",
			  "separated by commas" },
			{ "ftn add dscp 64 lsp a", "from 0 to 63" },
			{ "ftn add proto 256 lsp a", "from 0 to 255" },
			{ "ftn add id 0 lsp a", "from 1 to 4294967295" },
			{ "ftn add id 4294967297 lsp a",
			  "from 1 to 4294967295" },
			{ "ftn add prot tcp",
			  "\"prot\": unknown keyword, expected from," },
			{ "ftn add proto 1 proto 1", "\"proto\": given twice" },
			{ "ftn add lsp a tunnel t", "only one of" },
			{ "ftn add proto tcp",
			  "expected lsp NAME or tunnel NAME" },
			{ "ftn add lsp a first", "expected iif" },
			{ "ftn add lsp a iif", "expected an interface name" },
			{ "ftn show", "cannot be used in a file" },
			{ "ftn add descr \"open\nlsp a", "closing quote" },
			{ "ftn add descr \"\\q\" lsp a", "after a backslash" },
			{ "ftn add descr caf\xe9 lsp a", "not UTF-8" },
			{ NULL },
		},
		true);
}

static void contradictions(void)
{
	expect_refusal("\nftn del web", strlen("\nftn del web"),
		       "f:2: no kernel", false);
	expect_refusals(
		(const struct example[]){
			{ "ftn add id 1 lsp a\nftn add id 1 lsp b",
			  "f:2: this ftn is already declared on line 1" },
			{ "lsp del a\nlsp set a entropy",
			  "f:2: this lsp was deleted on line 1" },
			{ "# ler configuration, format 3",
			  "needs a newer lerctl" },
			{ NULL },
		},
		false);
}

#define SECOND "ftn add id 1 proto tcp descr \xc3\xa9\xf0\x9f\x9a\x80 lsp a"
#define CLEAN "lsp add a push 1 dev e\n" SECOND

static void files_as_people_save_them(void)
{
	expect_examples((const struct example[]){
		{ "\xef\xbb\xbf" CLEAN "\n", CLEAN },
		{ "lsp add a push 1 dev e\r\n" SECOND "\r\n\x1a", CLEAN },
		{ "lsp add a push 1 dev e\r" SECOND "\r", CLEAN },
		{ "\tlsp\tadd  a push 1 dev e \t\n\n" SECOND "  ", CLEAN },
		{ "LSP Add a PUSH 1 Dev e\n" SECOND, CLEAN },
		{ "lerctl lsp add a \\ \r\n push 1\\\n dev 'e' # caf\xe9\n" SECOND,
		  CLEAN },
		{ "", "" },
		{ NULL },
	});
	expect_refusal("\nlsp\0", 5, "f:2: found a NUL byte", true);
	expect_refusal("\xff\xfel\0s", 5, "cut short", true);
}

static void wide_encodings(void)
{
	static const char *const encodings[] = { "UTF-16LE", "UTF-16BE",
						 "UTF-32LE", "UTF-32BE" };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(encodings); i++) {
		char text[] = "\xef\xbb\xbf" CLEAN "\r\n",
		     wide[4 * sizeof(text)];
		char *in = text + (i % 2 ? 3 : 0), *out = wide;
		size_t in_left = strlen(in), out_left = sizeof(wide);
		iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");

		EXPECT_EQ(iconv(converter, &in, &in_left, &out, &out_left), 0);
		iconv_close(converter);
		expect_bytes(wide, out - wide, CLEAN, false);
	}
}

static void every_byte_survives(void)
{
	for (unsigned int byte = 0; byte <= UINT8_MAX; byte++) {
		struct reprint first, again;
		char in[64], want[] = { 'x', (char)byte, 'y' };

		snprintf(in, sizeof(in),
			 "ftn add id 1 descr \"x\\x%02xy\" lsp a", byte);
		EXPECT(!reprint(&first, in, strlen(in), false));
		for (size_t i = 0; i + 1 < first.text_len; i++)
			EXPECT(first.text[i] >= ' ' && first.text[i] <= '~');
		EXPECT(!reprint(&again, first.text, first.text_len, false));
		EXPECT(memmem(again.wire, again.wire_len, want, sizeof(want)));
		reprint_free(&first);
		reprint_free(&again);
	}
}

static void json(void)
{
	static const char in[] =
		"ftn add id 1 proto tcp dport 9 descr \"\\\"\\n\\xff\" lsp a";

	expect_bytes(
		in, strlen(in),
		"{\"id\":1,\"proto\":6,\"dport\":\"9\",\"descr\":\"\\\"\\u000a\\ufffd\","
		"\"descr_hex\":\"0x220aff\",\"log\":false,\"lsp\":\"a\",\"on_missing\":\"route\",\"if_routed\":false,\"disabled\":false,\"storage\":\"volatile\"}",
		true);
}

/* Each limit is accepted, and one more is not. */
static void expect_limit(const char *head, const char *unit, int limit,
			 const char *tail, const char *message)
{
	for (int count = limit; count <= limit + 1; count++) {
		struct reprint result;
		char in[4096], *end = stpcpy(in, head);

		for (int i = 0; i < count; i++)
			end = stpcpy(end, unit);
		end = stpcpy(end, tail);
		EXPECT_EQ(!reprint(&result, in, end - in, false),
			  count == limit);
		if (count > limit)
			EXPECT_SUBSTR(result.err.text, message);
		reprint_free(&result);
	}
}

static void limits(void)
{
	expect_limit("lsp add ", "n", 63, " follow ::1", "1 to 63 bytes");
	expect_limit("ftn add lsp a descr ", "d", 255, "", "at most 255");
	expect_limit("ftn add lsp a to ::2", ",::1", 63, "",
		     "at most 64 items");
	expect_limit("label del 0x", "01", 24, " position 1", "1 to 24 octets");
	expect_limit("lsp add a", " nexthop dev e push " SIXTEEN, 64, "",
		     "at most 64");
}

int main(void)
{
	KTAP_RUN(paths);
	KTAP_RUN(rules);
	KTAP_RUN(colors_and_weights);
	KTAP_RUN(lists_and_further_fields);
	KTAP_RUN(policers);
	KTAP_RUN(encapsulations);
	KTAP_RUN(bad_words);
	KTAP_RUN(contradictions);
	KTAP_RUN(files_as_people_save_them);
	KTAP_RUN(wide_encodings);
	KTAP_RUN(every_byte_survives);
	KTAP_RUN(json);
	KTAP_RUN(limits);
	return ktap_done();
}
