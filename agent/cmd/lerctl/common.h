/* SPDX-License-Identifier: GPL-2.0 */
/* Words that several objects share. */
#ifndef LER_LERCTL_COMMON_H
#define LER_LERCTL_COMMON_H

#include "agent/cmd/lerctl/lerctl.h"

/* With its index in hexadecimal, the name of a path that was made row by row. */
#define LSP_NAMELESS "xc-"

void ctl_path_name(char name[LER_NAME_LEN_MAX + 1],
		   const struct ler_index *index);

int ctl_parse_choice(struct ler_words *words, const struct ler_name *names,
		     uint8_t *value);
void ctl_print_choice(struct ler_printer *out, const char *key,
		      const struct ler_name *names, uint32_t value);

/* Text leaves these out at their defaults. */
void ctl_print_admin(struct ler_printer *out, uint8_t admin);
void ctl_print_storage(struct ler_printer *out, uint8_t storage);
void ctl_print_fallback(struct ler_printer *out, const char *key, bool drop);
void ctl_print_reason(struct ler_printer *out, uint8_t reason);

/* What a counter of @row has counted since it was last cleared. */
#define CTL_PRINT_COUNTER(out, key, row, member) \
	ler_print_uint(out, key, (row)->member - (row)->cleared.member)

/* "route" or "drop", after on-down, on-missing or fallback. */
int ctl_parse_fallback(struct ler_words *words, bool *drop);

/* An alternative name that the kernel cannot store becomes the primary one. */
int ctl_parse_ifname(struct ler_words *words,
		     char name[LER_IFNAME_LEN_MAX + 1]);

/* An address, or "none". */
int ctl_parse_via(struct ler_words *words, struct ler_ip *via);

/* These print nothing for what is left out. */
void ctl_print_ip(struct ler_printer *out, const char *key,
		  const struct ler_ip *ip);
void ctl_print_index(struct ler_printer *out, const char *key,
		     const struct ler_index *index);

/* The index of a row, which is never 0x00. */
int ctl_parse_index(struct ler_words *words, struct ler_index *index);

/* The segments that may follow a cross-connect's index. */
int ctl_parse_xc_key(struct ler_words *words, struct ler_xc_key *key);
void ctl_print_xc_key(struct ler_printer *out, const char *name,
		      const struct ler_xc_key *key);
void ctl_print_tunnel_key(struct ler_printer *out, const char *name,
			  const struct ler_tunnel_key *key);

/* What follows lsp, tunnel, encap, xc, tunnel-id, endpoint, color or vrf. */
int ctl_parse_target(struct ler_words *words, const char *keyword,
		     struct ler_target_ref *target);
/* The keyword for a target's name, which is also its object's name. */
const char *ctl_target_object(const struct ler_target_ref *target);
void ctl_print_target(struct ctl *ctl, const struct ler_target_ref *target);
int ctl_refer_target(struct ctl *ctl, const struct ler_target_ref *target,
		     unsigned long line);

/* Open and close the object of an event. Its first line ends with the time. */
void ctl_print_event(struct ler_printer *out, const char *event);
void ctl_print_event_time(struct ler_printer *out);
void ctl_print_event_end(struct ler_printer *out);

#endif
