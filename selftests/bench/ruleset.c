// SPDX-License-Identifier: GPL-2.0
/* Generates rule sets of several shapes, and reads ClassBench's. */
#include <arpa/inet.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/bench/ruleset.h"

/* Generated addresses lie in 32.0.0.0/3, which is all unicast. */
#define SPACE_START 0x20000000U
#define SPACE_BITS 29
#define SPACE_SIZE (1U << SPACE_BITS)

static u64 random_state;

void random_seed(u64 seed)
{
	random_state = seed;
}

/* SplitMix64, so that a seed gives the same rules with every C library. */
static u64 mix(u64 x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

u64 random_u64(void)
{
	random_state += 0x9e3779b97f4a7c15ULL;
	return mix(random_state);
}

u32 random_below(u32 limit)
{
	return random_u64() % limit;
}

/* Every bit length up to @bits is as likely. */
static u32 random_size(u32 bits)
{
	return random_below(2U << random_below(bits));
}

static void set_addr(struct ler_match *rule, u8 field, u32 lo, u32 hi)
{
	if (field == LER_MATCH_SRC) {
		rule->src_min.lo = lo;
		rule->src_max.lo = hi;
	} else {
		rule->dst_min.lo = lo;
		rule->dst_max.lo = hi;
	}
	rule->fields |= field;
	rule->family = AF_INET;
}

static void set_prefix(struct ler_match *rule, u8 field, u32 addr, u32 len)
{
	u32 host = (u32)(0xffffffffULL >> len);

	if (len)
		set_addr(rule, field, addr & ~host, addr | host);
}

static void set_ports(struct ler_match *rule, u8 field, u32 lo, u32 hi)
{
	hi = min(hi, 65535U);
	if (!lo && hi == 65535)
		return;
	if (field == LER_MATCH_SPORT) {
		rule->sport_min = lo;
		rule->sport_max = hi;
	} else {
		rule->dport_min = lo;
		rule->dport_max = hi;
	}
	rule->fields |= field;
}

static void set_proto(struct ler_match *rule, u8 proto)
{
	rule->proto = proto;
	rule->fields |= LER_MATCH_PROTO;
}

static void set_transport(struct ler_match *rule)
{
	set_proto(rule, random_below(3) ? IPPROTO_TCP : IPPROTO_UDP);
}

/* Real addresses crowd into sites, and within those into subnets. */
static u32 clustered_addr(u32 count)
{
	u64 site = mix(random_below(count / 256 + 4));
	u64 subnet = mix(site + random_below(32));

	return SPACE_START | (site & (SPACE_SIZE - 1) & 0xffff0000) |
	       (subnet & 0xff00) | random_below(256);
}

static void set_service(struct ler_match *rule)
{
	static const u16 known[] = { 22,  25,  53,   80,   123,	 179,
				     443, 993, 1521, 3306, 5060, 8080 };
	u32 port = 1024 + random_below(60000);
	u32 kind = random_below(10);

	if (kind < 2)
		return;
	set_transport(rule);
	if (kind < 6)
		port = known[random_below(ARRAY_SIZE(known))];
	if (kind < 8)
		set_ports(rule, LER_MATCH_DPORT, port, port);
	else if (kind < 9)
		set_ports(rule, LER_MATCH_DPORT, port, port + random_size(10));
	if (!random_below(8))
		set_ports(rule, LER_MATCH_SPORT, 1024, 65535);
}

/* A provider's policy: prefixes, services, and a fifth with one address only. */
static void make_policy(struct ler_match *rule, u32 index, u32 count)
{
	static const u8 lengths[] = { 32, 32, 32, 32, 30, 28, 27, 24, 24, 22 };
	u32 shape = random_below(10);

	if (shape != 0)
		set_prefix(rule, LER_MATCH_SRC, clustered_addr(count),
			   lengths[random_below(shape == 1 ? 7 : 10)]);
	if (shape != 1)
		set_prefix(rule, LER_MATCH_DST, clustered_addr(count),
			   lengths[random_below(shape == 0 ? 7 : 10)]);
	set_service(rule);
}

static void set_range(struct ler_match *rule, u8 field, u32 span)
{
	u32 lo = SPACE_START + random_below(SPACE_SIZE - span);

	set_addr(rule, field, lo, lo + span);
}

/* Ranges of all sizes that start anywhere. */
static void make_unaligned(struct ler_match *rule, u32 index, u32 count)
{
	u32 port = random_below(65536);

	set_range(rule, LER_MATCH_SRC, random_size(24));
	set_range(rule, LER_MATCH_DST, random_size(24));
	set_transport(rule);
	set_ports(rule, LER_MATCH_DPORT, port, port + random_size(14));
}

static void set_ring(struct ler_match *rule, u8 field, u32 index, u32 count)
{
	u32 step = SPACE_SIZE / 2 / (count + 1);
	u32 centre = SPACE_START + SPACE_SIZE / 2;

	set_addr(rule, field, centre - index * step - random_below(step),
		 centre + index * step + random_below(step));
}

/* Each destination range holds all those before it. */
static void make_nested(struct ler_match *rule, u32 index, u32 count)
{
	set_ring(rule, LER_MATCH_DST, index, count);
}

/* The same in both addresses at once. */
static void make_concentric(struct ler_match *rule, u32 index, u32 count)
{
	set_ring(rule, LER_MATCH_SRC, index, count);
	set_ring(rule, LER_MATCH_DST, index, count);
}

/* Nested ranges that do not hide each other, as each has its own service. */
static void make_layered(struct ler_match *rule, u32 index, u32 count)
{
	u32 port = random_below(65536);

	make_concentric(rule, index, count);
	set_transport(rule);
	set_ports(rule, LER_MATCH_DPORT, port, port + random_size(8));
}

/* One pair of networks; only the ports differ. */
static void make_ports(struct ler_match *rule, u32 index, u32 count)
{
	u32 sport = random_below(65536), dport = random_below(65536);

	set_prefix(rule, LER_MATCH_SRC, SPACE_START + 0x10000, 24);
	set_prefix(rule, LER_MATCH_DST, SPACE_START + 0x20000, 24);
	set_transport(rule);
	if (random_below(8))
		set_ports(rule, LER_MATCH_SPORT, sport,
			  sport + random_size(12));
	set_ports(rule, LER_MATCH_DPORT, dport,
		  dport + random_size(rule->fields & LER_MATCH_SPORT ? 12 : 2));
}

/* Hostile: wide in four fields, yet so narrow in all that few rules match. */
static void make_tangled(struct ler_match *rule, u32 index, u32 count)
{
	u32 sport = random_below(57344), dport = random_below(57344);

	set_range(rule, LER_MATCH_SRC, SPACE_SIZE / 8);
	set_range(rule, LER_MATCH_DST, SPACE_SIZE / 8);
	set_proto(rule, IPPROTO_UDP);
	set_ports(rule, LER_MATCH_SPORT, sport, sport + 8192);
	set_ports(rule, LER_MATCH_DPORT, dport, dport + 8192);
}

static void set_between(struct ler_match *rule, u8 field, u32 start, u32 size)
{
	u32 a = start + random_below(size), b = start + random_below(size);

	if (field & (LER_MATCH_SRC | LER_MATCH_DST))
		set_addr(rule, field, min(a, b), max(a, b));
	else
		set_ports(rule, field, min(a, b), max(a, b));
}

/* Each range runs between two random values, so that most rules overlap. */
static void make_wide(struct ler_match *rule, u32 index, u32 count)
{
	set_between(rule, LER_MATCH_SRC, SPACE_START, SPACE_SIZE);
	set_between(rule, LER_MATCH_DST, SPACE_START, SPACE_SIZE);
	set_transport(rule);
	set_between(rule, LER_MATCH_SPORT, 0, 65536);
	set_between(rule, LER_MATCH_DPORT, 0, 65536);
}

static const struct {
	const char *name;
	void (*make)(struct ler_match *rule, u32 index, u32 count);
} kinds[] = {
	{ "policy", make_policy },   { "unaligned", make_unaligned },
	{ "nested", make_nested },   { "concentric", make_concentric },
	{ "layered", make_layered }, { "ports", make_ports },
	{ "tangled", make_tangled }, { "wide", make_wide },
};

const char *ruleset_kind(unsigned int index)
{
	return index < ARRAY_SIZE(kinds) ? kinds[index].name : NULL;
}

static struct ler_match *add_rule(struct ruleset *set)
{
	if (!(set->count & (set->count - 1))) {
		void *rules = reallocarray(set->rules, set->count * 2UL + 1,
					   sizeof(*set->rules));

		if (!rules)
			abort();
		set->rules = rules;
	}
	set->rules[set->count] = (struct ler_match){};
	return &set->rules[set->count++];
}

/* Reads a number and steps over the punctuation behind it. */
static bool take_number(char **text, unsigned long limit, u32 *value)
{
	char *start = *text;
	unsigned long number = strtoul(start, text, 0);

	if (*text == start || number > limit)
		return false;
	*text += strspn(*text, "./: \t");
	*value = number;
	return true;
}

static bool take_prefix(char **text, struct ler_match *rule, u8 field)
{
	u32 addr = 0, part;

	for (int i = 0; i < 4; i++) {
		if (!take_number(text, 255, &part))
			return false;
		addr = addr << 8 | part;
	}
	if (!take_number(text, 32, &part))
		return false;
	set_prefix(rule, field, addr, part);
	return true;
}

static bool take_ports(char **text, struct ler_match *rule, u8 field)
{
	u32 lo, hi;

	if (!take_number(text, 65535, &lo) || !take_number(text, 65535, &hi) ||
	    lo > hi)
		return false;
	set_ports(rule, field, lo, hi);
	return true;
}

/* The last column, of TCP flags, has no counterpart in a rule. */
static bool parse_classbench(char *line, struct ler_match *rule)
{
	u32 proto, mask;

	if (*line++ != '@' || !take_prefix(&line, rule, LER_MATCH_SRC) ||
	    !take_prefix(&line, rule, LER_MATCH_DST) ||
	    !take_ports(&line, rule, LER_MATCH_SPORT) ||
	    !take_ports(&line, rule, LER_MATCH_DPORT) ||
	    !take_number(&line, 255, &proto) || !take_number(&line, 255, &mask))
		return false;
	if (mask)
		set_proto(rule, proto);
	return true;
}

/* xz passes what is not compressed through as it is. */
static FILE *open_unpacked(const char *path, pid_t *pid)
{
	char *argv[] = { "xz", "-dcf", "--", (char *)path, NULL };
	posix_spawn_file_actions_t actions;
	int ends[2];

	if (pipe2(ends, O_CLOEXEC))
		return NULL;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
	errno = posix_spawnp(pid, "xz", &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	close(ends[1]);
	if (!errno)
		return fdopen(ends[0], "r");
	close(ends[0]);
	return NULL;
}

static bool read_classbench(struct ruleset *set, const char *path)
{
	bool good = true;
	char line[256];
	int status;
	pid_t pid;
	FILE *file = open_unpacked(path, &pid);

	if (!file) {
		perror("xz");
		return false;
	}
	for (u32 number = 1; good && fgets(line, sizeof(line), file);
	     number++) {
		if (!line[strspn(line, " \t\r\n")])
			continue;
		good = parse_classbench(line, add_rule(set));
		if (!good)
			fprintf(stderr, "%s:%u: not a ClassBench rule\n", path,
				number);
	}
	fclose(file);
	return waitpid(pid, &status, 0) == pid && !status && good;
}

static bool generate(struct ruleset *set, const char *name)
{
	size_t length = strcspn(name, ":");
	char *rest = (char *)name + length + !!name[length];
	u32 count;

	if (!take_number(&rest, 10000000, &count) || *rest)
		return false;
	for (size_t k = 0; k < ARRAY_SIZE(kinds); k++) {
		if (strlen(kinds[k].name) != length ||
		    strncmp(kinds[k].name, name, length) != 0)
			continue;
		random_seed(count + k);
		for (u32 i = 0; i < count; i++)
			kinds[k].make(add_rule(set), i, count);
		return true;
	}
	return false;
}

/* The old address becomes bits 40 to 71, across the middle of the new one. */
static void map_to_ipv6(struct ler_addr *lo, struct ler_addr *hi)
{
	const u128 documentation = (u128)0x20010db8 << 96;
	const u64 tail = BIT_ULL(56) - 1;
	u64 host = mix(lo->lo) & tail;
	bool single = lo->lo == hi->lo;

	*lo = addr_from(documentation | (u128)lo->lo << 56 |
			(single ? host : 0));
	*hi = addr_from(documentation | (u128)hi->lo << 56 |
			(single ? host : tail));
}

bool ruleset_load(struct ruleset *set, const char *name)
{
	*set = (struct ruleset){ .family = AF_INET };
	if (!strncmp(name, "6:", 2)) {
		set->family = AF_INET6;
		name += 2;
	}
	if (!generate(set, name) && !read_classbench(set, name)) {
		fprintf(stderr,
			"%s: neither KIND:COUNT nor a ClassBench file\n", name);
		ruleset_free(set);
		return false;
	}

	for (u32 i = 0; set->family == AF_INET6 && i < set->count; i++) {
		struct ler_match *rule = &set->rules[i];

		map_to_ipv6(&rule->src_min, &rule->src_max);
		map_to_ipv6(&rule->dst_min, &rule->dst_max);
		if (rule->family)
			rule->family = AF_INET6;
	}
	return true;
}

void listed_describe(const struct ler_cls_entry *entry, struct ler_match *match)
{
	*match = listed(entry)->match;
}

static void release_nothing(struct ler_cls_entry *entry)
{
}

const struct ler_cls_ops listed_ops = { listed_describe, release_nothing,
					listed_test };

void ruleset_free(struct ruleset *set)
{
	free(set->rules);
	*set = (struct ruleset){};
}
