/* SPDX-License-Identifier: GPL-2.0 */
/* Shows messages and their parts, for people and in JSON. */
#ifndef LER_BGP_EXPLAIN_H
#define LER_BGP_EXPLAIN_H

#include "agent/lib/print.h"
#include "agent/proto/bgp/update.h"

/*
 * Each prints one object, and returns what a receiver would do. The first takes
 * a stream, and prints an object for each message in it.
 */
enum bgp_verdict bgp_explain_messages(struct ler_printer *out,
				      struct bgp_span stream);
enum bgp_verdict bgp_explain_attribute(struct ler_printer *out,
				       struct bgp_span value, uint8_t flags,
				       uint8_t scope);
enum bgp_verdict bgp_explain_communities(struct ler_printer *out,
					 struct bgp_span value);

/* Their parts, which go into an object that is open. */
void bgp_print_tunnels(struct ler_printer *out, struct bgp_span value,
		       uint8_t scope);
void bgp_print_communities(struct ler_printer *out, struct bgp_span value);
void bgp_print_verdict(struct ler_printer *out, enum bgp_verdict verdict,
		       const char *why);

/* In text, @key and a name or else the number. JSON gets both. */
void bgp_print_tunnel_type(struct ler_printer *out, const char *key,
			   uint16_t type);
void bgp_print_labels(struct ler_printer *out, const uint32_t *labels,
		      size_t count);
/* @families has a bit for each enum bgp_family. */
void bgp_print_families(struct ler_printer *out, uint8_t families);

/* The six octets of a route target or distinguisher, in @form 0, 1 or 2. */
void bgp_print_assigned(struct ler_printer *out, const char *key,
			unsigned int form, const uint8_t *at);
/* Takes what it can explain off @routes, whose family is none of ler's. */
void bgp_print_foreign_routes(struct ler_printer *out,
			      struct bgp_routes *routes,
			      struct bgp_span communities);
void bgp_print_policy_sub(struct ler_printer *out, const struct bgp_tlv *sub);

/* Starts a line of text, indented by @level steps. */
void bgp_print_line(struct ler_printer *out, int level);

#endif
