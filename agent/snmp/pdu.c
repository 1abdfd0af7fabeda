// SPDX-License-Identifier: GPL-2.0
#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/snmp/pdu.h"

#define VERSION 1

enum wire_type {
	WIRE_INTEGER = 2,
	WIRE_OCTETS = 4,
	WIRE_NULL,
	WIRE_OID,
	WIRE_IP_ADDRESS = 64,
	WIRE_COUNTER32,
	WIRE_GAUGE,
	WIRE_TICKS,
	WIRE_OPAQUE,
	WIRE_COUNTER64 = 70,
};

static const uint8_t wire_types[] = {
	[MIB_TYPE_OTHER] = WIRE_NULL,
	[MIB_TYPE_INTEGER] = WIRE_INTEGER,
	[MIB_TYPE_GAUGE] = WIRE_GAUGE,
	[MIB_TYPE_COUNTER32] = WIRE_COUNTER32,
	[MIB_TYPE_COUNTER64] = WIRE_COUNTER64,
	[MIB_TYPE_TICKS] = WIRE_TICKS,
	[MIB_TYPE_OCTETS] = WIRE_OCTETS,
	[MIB_TYPE_OID] = WIRE_OID,
};

static void give_up(struct pdu *pdu)
{
	pdu->malformed = true;
	pdu->left = 0;
}

static const uint8_t *take(struct pdu *pdu, uint64_t len)
{
	const uint8_t *bytes = pdu->next;

	if (len > pdu->left) {
		give_up(pdu);
		return NULL;
	}
	pdu->next += len;
	pdu->left -= len;
	return bytes;
}

uint64_t pdu_take_number(struct pdu *pdu, size_t size)
{
	bool big_endian = pdu->header.flags & PDU_BIG_ENDIAN;
	const uint8_t *bytes = take(pdu, size);
	uint64_t number = 0;

	for (size_t i = 0; bytes && i < size; i++)
		number = number << 8 | bytes[big_endian ? i : size - 1 - i];
	return number;
}

long pdu_open(struct pdu *pdu, const uint8_t *data, size_t len)
{
	size_t payload_len;

	if (len < PDU_HEADER_LEN)
		return 0;
	*pdu = (struct pdu){ { data[1], data[2] }, data + 4, len - 4 };
	pdu->header.session = pdu_take_number(pdu, 4);
	pdu->header.transaction = pdu_take_number(pdu, 4);
	pdu->header.packet = pdu_take_number(pdu, 4);
	payload_len = pdu_take_number(pdu, 4);
	if (data[0] != VERSION || payload_len > PDU_PAYLOAD_MAX)
		return -1;
	if (payload_len > pdu->left)
		return 0;
	pdu->left = payload_len;
	return (long)(PDU_HEADER_LEN + payload_len);
}

bool pdu_take_oid(struct pdu *pdu, struct mib_oid *oid)
{
	const uint8_t *head = take(pdu, 4);

	oid->len = 0;
	if (!head)
		return false;
	if (head[1])
		mib_oid_set(oid, (uint32_t[]){ 1, 3, 6, 1, head[1] }, 5);
	if (oid->len + head[0] > MIB_OID_MAX)
		give_up(pdu);
	for (int i = 0; i < head[0] && !pdu->malformed; i++)
		oid->id[oid->len++] = pdu_take_number(pdu, 4);
	return head[2];
}

static void take_octets(struct pdu *pdu, struct mib_value *value)
{
	uint64_t len = pdu_take_number(pdu, 4);
	const uint8_t *octets = take(pdu, (len + 3) & ~3ULL);

	if (!octets)
		return;
	mib_value_set_octets(value, octets, len);
	value->len = len;
}

void pdu_take_binding(struct pdu *pdu, struct mib_binding *binding)
{
	unsigned int wire_type = pdu_take_number(pdu, 2);
	struct mib_value *value = &binding->value;

	take(pdu, 2);
	pdu_take_oid(pdu, &binding->name);
	binding->type = MIB_TYPE_OTHER;
	for (size_t type = 0; wire_type && type < sizeof(wire_types); type++)
		if (wire_types[type] == wire_type)
			binding->type = type;

	value->number = 0;
	value->len = 0;
	switch (wire_type) {
	case WIRE_INTEGER:
		value->number = (int32_t)pdu_take_number(pdu, 4);
		break;
	case WIRE_COUNTER32:
	case WIRE_GAUGE:
	case WIRE_TICKS:
		value->number = pdu_take_number(pdu, 4);
		break;
	case WIRE_COUNTER64:
		value->number = pdu_take_number(pdu, 8);
		break;
	case WIRE_OCTETS:
	case WIRE_IP_ADDRESS:
	case WIRE_OPAQUE:
		take_octets(pdu, value);
		break;
	case WIRE_OID:
		pdu_take_oid(pdu, &value->oid);
		/* This is how net-snmp sends zeroDotZero. */
		if (!value->oid.len)
			mib_oid_set(&value->oid, (uint32_t[]){ 0, 0 }, 2);
		break;
	case WIRE_NULL:
	case MIB_NO_SUCH_OBJECT ... MIB_END_OF_VIEW:
		break;
	default:
		give_up(pdu);
	}
}

void pdu_put(struct pdu_buffer *out, const void *data, size_t len)
{
	if (!len)
		return;
	if (!ler_array_reserve(&out->data, &out->room, out->len + len, 1)) {
		out->failed = true;
		return;
	}
	memcpy(out->data + out->len, data, len);
	out->len += len;
}

void pdu_put_number(struct pdu_buffer *out, uint64_t number, size_t size)
{
	uint64_t wire = htobe64(number);

	pdu_put(out, (uint8_t *)&wire + sizeof(wire) - size, size);
}

void pdu_put_octets(struct pdu_buffer *out, const void *data, size_t len)
{
	pdu_put_number(out, len, 4);
	pdu_put(out, data, len);
	pdu_put_number(out, 0, -len % 4);
}

void pdu_put_oid(struct pdu_buffer *out, const struct mib_oid *oid)
{
	uint32_t words[1 + MIB_OID_MAX];

	words[0] = htobe32(oid->len << 24);
	for (uint32_t i = 0; i < oid->len; i++)
		words[1 + i] = htobe32(oid->id[i]);
	pdu_put(out, words, (1 + oid->len) * sizeof(*words));
}

static void put_name(struct pdu_buffer *out, const struct mib_oid *name,
		     unsigned int wire_type)
{
	pdu_put_number(out, wire_type, 2);
	pdu_put_number(out, 0, 2);
	pdu_put_oid(out, name);
}

void pdu_put_exception(struct pdu_buffer *out, const struct mib_oid *name,
		       int exception)
{
	put_name(out, name, exception);
}

void pdu_put_binding(struct pdu_buffer *out, const struct mib_binding *binding)
{
	const struct mib_value *value = &binding->value;

	put_name(out, &binding->name, wire_types[binding->type]);
	switch (binding->type) {
	case MIB_TYPE_OTHER:
		break;
	case MIB_TYPE_OCTETS:
		pdu_put_octets(out, value->octets, value->len);
		break;
	case MIB_TYPE_OID:
		pdu_put_oid(out, &value->oid);
		break;
	case MIB_TYPE_COUNTER64:
		pdu_put_number(out, value->number, 8);
		break;
	default:
		pdu_put_number(out, value->number, 4);
	}
}

void pdu_put_header(struct pdu_buffer *out, const struct pdu_header *header,
		    size_t payload_len)
{
	pdu_put(out, (uint8_t[]){ VERSION, header->type, PDU_BIG_ENDIAN, 0 },
		4);
	pdu_put_number(out, header->session, 4);
	pdu_put_number(out, header->transaction, 4);
	pdu_put_number(out, header->packet, 4);
	pdu_put_number(out, payload_len, 4);
}

void pdu_buffer_consume(struct pdu_buffer *buffer, size_t len)
{
	buffer->len -= len;
	if (len && buffer->len)
		memmove(buffer->data, buffer->data + len, buffer->len);
}

void pdu_buffer_free(struct pdu_buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct pdu_buffer){};
}
