/* SPDX-License-Identifier: GPL-2.0 */
/* The spelling of addresses, ports, labels and the like, in both directions. */
#ifndef LER_LIB_VALUES_H
#define LER_LIB_VALUES_H

#include <string.h>

#include "agent/lib/words.h"

#define LER_LABEL_IPV4_NULL 0
#define LER_LABEL_IPV6_NULL 2
#define LER_LABEL_IMPLICIT_NULL 3

extern const struct ler_name ler_proto_names[], ler_dscp_names[],
	ler_storage_names[], ler_owner_names[], ler_admin_names[],
	ler_oper_names[], ler_reason_names[], ler_action_names[];

/* No interface's name has a slash, so this can mark one to be taken as it is. */
#define LER_IFNAME_LITERAL "./"

static inline bool ler_ifname_is_literal(const char *word)
{
	return !strncmp(word, LER_IFNAME_LITERAL, strlen(LER_IFNAME_LITERAL));
}

/* Why @name, though Linux may allow it, is probably a mistake. Or NULL. */
const char *ler_ifname_doubt(const char *name);
/* Refuses such a name, unless it is marked or the file was saved. */
int ler_words_ifname(struct ler_words *words,
		     char name[LER_IFNAME_LEN_MAX + 1]);
/* Of a path, a tunnel or the like. */
int ler_words_name(struct ler_words *words, char name[LER_NAME_LEN_MAX + 1]);
int ler_words_ip(struct ler_words *words, struct ler_ip *ip);
/* Returns the length that @s, in the word taken last, gives as such or as a netmask. */
int ler_prefix_length(struct ler_words *words, const char *s, size_t size);
/*
 * A, A/LEN or A-B. Like a range of ports, one that is reversed or lacks an end
 * fails with -ERANGE, and is stored all the same.
 */
int ler_words_ip_range(struct ler_words *words, struct ler_ip *min,
		       struct ler_ip *max);
/* A dotted quad or a number. */
int ler_words_lsr_id(struct ler_words *words, uint32_t *id);
int ler_words_port(struct ler_words *words, uint16_t *port);
/* N, N-M or N:M */
int ler_words_port_range(struct ler_words *words, uint16_t *min, uint16_t *max);
int ler_words_proto(struct ler_words *words, uint8_t *proto);
int ler_words_dscp(struct ler_words *words, uint8_t *dscp);
bool ler_parse_dscp(const char *s, size_t len, uint32_t *dscp);
int ler_words_label(struct ler_words *words, uint32_t *label);
/* LABEL[/LABEL...] */
int ler_words_labels(struct ler_words *words, struct ler_labels *labels);
/* Pairs of hexadecimal digits, with or without 0x, into a LER_OCTETS(). */
int ler_words_hex(struct ler_words *words, uint8_t *octets, uint16_t *len,
		  size_t min, size_t max);
int ler_words_index(struct ler_words *words, struct ler_index *index);

/* Holds the longest of the following, each of which returns @buf. */
#define LER_FORMAT_SIZE 144

char *ler_format_ip(char *buf, const struct ler_ip *ip);
char *ler_format_ip_range(char *buf, const struct ler_ip *min,
			  const struct ler_ip *max);
char *ler_format_lsr_id(char *buf, uint32_t id);
char *ler_format_port_range(char *buf, uint16_t min, uint16_t max);
char *ler_format_labels(char *buf, const struct ler_labels *labels);
char *ler_format_index(char *buf, const struct ler_index *index);

#endif
