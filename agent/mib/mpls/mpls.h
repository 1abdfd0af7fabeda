/* SPDX-License-Identifier: GPL-2.0 */
/* What the MPLS MIBs share: the conventions of RFC 3811, and row pointers. */
#ifndef LER_MIB_MPLS_H
#define LER_MIB_MPLS_H

#include "agent/mib/kernel/txn.h"

#define MPLS_MIB_OID "1.3.6.1.2.1.10.166"
#define MPLS_MODULE(n)                                      \
	.oid = MPLS_MIB_OID "." #n, .parent = "mplsStdMIB", \
	.parent_module = "MPLS-TC-STD-MIB"
#define MPLS_CONVENTION(tc, ...)                                       \
	{                                                              \
		__VA_ARGS__, .name = (tc), .module = "MPLS-TC-STD-MIB" \
	}

/* A member that is a LER_OCTETS(). */
#define MIB_LER_OCTETS(type, member) MIB_BYTES(type, member.octets, member.len)

#define MPLS_ADMIN_STATUS MIB_ENUM("up(1), down(2), testing(3)")
#define MPLS_OPER_STATUS                                                \
	MIB_ENUM("up(1), down(2), testing(3), unknown(4), dormant(5), " \
		 "notPresent(6), lowerLayerDown(7)")

#define MPLS_STORAGE_DESCR                                                    \
	"A nonVolatile row is on disk before its SET is answered, and comes " \
	"back after a reboot. Only that and volatile can be written."

/* The values of InetAddressType that ler knows. */
enum inet_type {
	INET_UNKNOWN,
	INET_IPV4,
	INET_IPV6,
};

extern const struct mib_syntax mpls_label, mpls_owner, mpls_lsp_id,
	mpls_bit_rate;

static inline uint8_t mpls_row_status(bool disabled)
{
	return disabled ? MIB_NOT_IN_SERVICE : MIB_ACTIVE;
}

static inline size_t inet_type_len(uint8_t type)
{
	return type == INET_IPV6 ? 16 : type == INET_IPV4 ? 4 : 0;
}

/*
 * get and set for a RowPointer column whose field is a struct ler_target_ref.
 * It points to mplsXCLspId or mplsTunnelName of a row that need not exist.
 */
bool mpls_target_get(const void *row, const struct mib_column *column,
		     struct mib_value *value);
int mpls_target_set(void *row, const struct mib_column *column,
		    const struct mib_value *value);
/* Writing back what was read changes nothing, as a pointer does not tell all. */
bool mpls_pointer_stays(const void *row, const struct mib_column *column,
			const struct mib_value *value);
#define MPLS_TARGET(type, member) \
	MIB_FIELD(type, member), .get = mpls_target_get, .set = mpls_target_set

/* fetch for scalars whose row is a struct ler_info. */
int mpls_fetch_info(const void *from, struct mib_window *window);

#endif
