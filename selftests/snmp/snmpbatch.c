// SPDX-License-Identifier: GPL-2.0
/*
 * An SNMP manager for suites, which cannot afford a process for each request.
 * It takes the options of snmpget, reads a request a line, and answers in one:
 *
 *	get NAME...		the values
 *	next NAME...		NAME=VALUE for each
 *	walk NAME		INDEX=VALUE for each instance under it
 *	set NAME=[TYPE:]VALUE...	"ok"; TYPE as for snmpset, or "ip"
 *	dump NAME		OID=TYPE:VALUE for each instance, in numbers
 *	time NAME		how many instances, in how many microseconds,
 *				and the microseconds of the slowest request
 *
 * A word that starts with "@" is an index for the names behind it, so that the
 * shell can spell a row: set @7 mplsFTN{RowStatus=4,Mask=x:00}. An error is
 * answered with its name and the place of the binding: "wrongType@2".
 */
#include <arpa/inet.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#define REPETITIONS 50
#define TEXT_MAX 2048

static netsnmp_session *session;

static const char *const errors[] = {
	"ok",
	"tooBig",
	"noSuchName",
	"badValue",
	"readOnly",
	"genErr",
	"noAccess",
	"wrongType",
	"wrongLength",
	"wrongEncoding",
	"wrongValue",
	"noCreation",
	"inconsistentValue",
	"resourceUnavailable",
	"commitFailed",
	"undoFailed",
	"authorizationError",
	"notWritable",
	"inconsistentName",
};

static void print_ids(const oid *ids, size_t len)
{
	for (size_t i = 0; i < len; i++)
		printf("%s%lu", i ? "." : "", ids[i]);
}

static void print_name(const oid *ids, size_t len)
{
	char text[TEXT_MAX];

	snprint_objid(text, sizeof(text), ids, len);
	fputs(text, stdout);
}

static void print_octets(const netsnmp_variable_list *var, bool numeric)
{
	const struct tree *node =
		get_tree(var->name, var->name_length, get_tree_head());

	if (!numeric && node && node->hint && !strncmp(node->hint, "255", 3)) {
		printf("\"%.*s\"", (int)var->val_len, var->val.string);
		return;
	}
	fputs("0x", stdout);
	for (size_t i = 0; i < var->val_len; i++)
		printf("%02x", var->val.string[i]);
}

static void print_datum(const netsnmp_variable_list *var, bool numeric)
{
	switch (var->type) {
	case ASN_OCTET_STR:
	case ASN_IPADDRESS:
		print_octets(var, numeric);
		break;
	case ASN_OBJECT_ID:
		(numeric ? print_ids : print_name)(var->val.objid,
						   var->val_len / sizeof(oid));
		break;
	case ASN_COUNTER64:
		printf("%llu",
		       (unsigned long long)var->val.counter64->high << 32 |
			       var->val.counter64->low);
		break;
	case ASN_INTEGER:
		printf("%ld", *var->val.integer);
		break;
	case ASN_COUNTER:
	case ASN_GAUGE:
	case ASN_TIMETICKS:
		printf("%lu", (unsigned long)*var->val.integer);
		break;
	case SNMP_NOSUCHOBJECT:
		fputs("noSuchObject", stdout);
		break;
	case SNMP_NOSUCHINSTANCE:
		fputs("noSuchInstance", stdout);
		break;
	default:
		fputs("endOfMibView", stdout);
	}
}

/* Takes the request. Prints why if there is no good response. */
static netsnmp_pdu *exchange(netsnmp_pdu *request)
{
	netsnmp_pdu *response = NULL;

	if (snmp_synch_response(session, request, &response) != STAT_SUCCESS)
		fputs("timeout", stdout);
	else if (response->errstat)
		printf("%s@%ld",
		       errors[response->errstat %
			      (sizeof(errors) / sizeof(*errors))],
		       response->errindex);
	else
		return response;
	snmp_free_pdu(response);
	return NULL;
}

static bool add_value(netsnmp_pdu *pdu, const oid *ids, size_t len,
		      const char *value)
{
	unsigned char address[16];

	if (!strncmp(value, "ip:", 3)) {
		bool v6 = strchr(value + 3, ':');

		return inet_pton(v6 ? AF_INET6 : AF_INET, value + 3, address) ==
			       1 &&
		       snmp_pdu_add_variable(pdu, ids, len, ASN_OCTET_STR,
					     address, v6 ? 16 : 4);
	}
	if (value[0] && value[1] == ':')
		return !snmp_add_var(pdu, ids, len, value[0], value + 2);
	return !snmp_add_var(pdu, ids, len, '=', value);
}

/* read_objid() refuses some indexes that the MIB does not allow. */
static int parse_numbers(const char *name, oid *ids, size_t *len)
{
	size_t room = *len;
	char *end;

	for (*len = 0; *name == '.' && *len < room; name = end)
		ids[(*len)++] = strtoul(name + 1, &end, 10);
	return !*name;
}

static bool add_binding(netsnmp_pdu *pdu, const char *word, const char *index)
{
	const char *equals = strchrnul(word, '=');
	size_t len = MAX_OID_LEN;
	char name[TEXT_MAX];
	oid ids[MAX_OID_LEN];

	snprintf(name, sizeof(name), "%.*s%s%s", (int)(equals - word), word,
		 *index ? "." : "", index);
	if (!(name[0] == '.' ? parse_numbers : get_node)(name, ids, &len))
		return false;
	return *equals ? add_value(pdu, ids, len, equals + 1) :
			 !!snmp_add_null_var(pdu, ids, len);
}

/* From the rest of the line that strtok() holds. */
static netsnmp_pdu *parse(int command)
{
	netsnmp_pdu *pdu = snmp_pdu_create(command);
	const char *word, *index = "";

	while ((word = strtok(NULL, " \t\n"))) {
		if (word[0] == '@')
			index = word + 1;
		else if (!add_binding(pdu, word, index))
			break;
	}
	if (!word && pdu->variables)
		return pdu;
	printf("cannot understand \"%s\"", word ?: "");
	snmp_free_pdu(pdu);
	return NULL;
}

static void request(int command)
{
	netsnmp_pdu *pdu = parse(command);

	pdu = pdu ? exchange(pdu) : NULL;
	if (!pdu)
		return;
	if (command == SNMP_MSG_SET)
		fputs("ok", stdout);
	else
		for (netsnmp_variable_list *var = pdu->variables; var;
		     var = var->next_variable) {
			if (command == SNMP_MSG_GETNEXT) {
				print_name(var->name, var->name_length);
				putchar('=');
			}
			print_datum(var, false);
			if (var->next_variable)
				putchar(' ');
		}
	snmp_free_pdu(pdu);
}

static long microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

struct walk {
	enum {
		BY_INDEX,
		IN_NUMBERS,
		TIMED
	} style;
	oid last[MAX_OID_LEN];
	size_t root_len, last_len;
	long count, slowest;
};

/* Returns whether the walk goes on. */
static bool visit(struct walk *walk, const netsnmp_variable_list *var)
{
	size_t skip = walk->style == BY_INDEX ? walk->root_len : 0;

	if (var->type == SNMP_ENDOFMIBVIEW ||
	    netsnmp_oid_is_subtree(walk->last, walk->root_len, var->name,
				   var->name_length))
		return false;
	if (snmp_oid_compare(walk->last, walk->last_len, var->name,
			     var->name_length) >= 0) {
		fputs(" notIncreasing", stdout);
		return false;
	}
	walk->last_len = var->name_length;
	memcpy(walk->last, var->name, walk->last_len * sizeof(oid));

	if (walk->style != TIMED) {
		fputs(walk->count ? " " : "", stdout);
		print_ids(var->name + skip, var->name_length - skip);
		putchar('=');
		if (walk->style == IN_NUMBERS)
			printf("%u:", var->type);
		print_datum(var, walk->style == IN_NUMBERS);
	}
	walk->count++;
	return true;
}

static void run_walk(struct walk *walk)
{
	netsnmp_pdu *pdu = parse(SNMP_MSG_GETBULK);
	long start = microseconds();
	bool more = true;

	if (!pdu)
		return;
	walk->root_len = walk->last_len = pdu->variables->name_length;
	memcpy(walk->last, pdu->variables->name, walk->last_len * sizeof(oid));
	snmp_free_pdu(pdu);

	while (more) {
		long sent = microseconds(), took;

		pdu = snmp_pdu_create(SNMP_MSG_GETBULK);
		pdu->non_repeaters = 0;
		pdu->max_repetitions = walk->count ? REPETITIONS :
						     REPETITIONS / 5;
		snmp_add_null_var(pdu, walk->last, walk->last_len);
		pdu = exchange(pdu);
		if (!pdu)
			return;
		took = microseconds() - sent;
		if (took > walk->slowest)
			walk->slowest = took;
		for (netsnmp_variable_list *var = pdu->variables; var && more;
		     var = var->next_variable)
			more = visit(walk, var);
		snmp_free_pdu(pdu);
	}
	if (walk->style == TIMED)
		printf("%ld %ld %ld", walk->count, microseconds() - start,
		       walk->slowest);
}

static void run(const char *verb)
{
	if (!strcmp(verb, "get"))
		request(SNMP_MSG_GET);
	else if (!strcmp(verb, "next"))
		request(SNMP_MSG_GETNEXT);
	else if (!strcmp(verb, "set"))
		request(SNMP_MSG_SET);
	else if (!strcmp(verb, "walk"))
		run_walk(&(struct walk){ BY_INDEX });
	else if (!strcmp(verb, "dump"))
		run_walk(&(struct walk){ IN_NUMBERS });
	else if (!strcmp(verb, "time"))
		run_walk(&(struct walk){ TIMED });
	else
		printf("cannot understand \"%s\"", verb);
}

int main(int argc, char **argv)
{
	netsnmp_session options;
	char *line = NULL;
	size_t size = 0;

	/* Bad values must reach the agent. */
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID,
			       NETSNMP_DS_LIB_DONT_CHECK_RANGE, 1);
	if (snmp_parse_args(argc, argv, &options, "", NULL) < 0) {
		fputs("usage: snmpbatch [OPTION...] AGENT <REQUESTS\n", stderr);
		return 2;
	}
	session = snmp_open(&options);
	if (!session) {
		snmp_sess_perror("snmpbatch", &options);
		return EXIT_FAILURE;
	}
	while (getline(&line, &size, stdin) > 0) {
		run(strtok(line, " \t\n") ?: "");
		putchar('\n');
		fflush(stdout);
	}
	free(line);
	snmp_close(session);
	return EXIT_SUCCESS;
}
