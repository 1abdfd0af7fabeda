// SPDX-License-Identifier: GPL-2.0
#include "agent/mib/meter/wire.h"

#include <string.h>

#define BER_LONG_FORM 0x80
#define RULE_ADDRESS_MIN 2

static uint8_t *put_value(uint8_t *out, const struct package_value *value)
{
	size_t len = 1;

	*out++ = value->tag;
	if (value->tag == BER_OCTETS) {
		*out++ = value->string.len;
		return mempcpy(out, value->string.octets, value->string.len);
	}

	/* The top bit is a sign, so the largest numbers take nine octets. */
	for (uint64_t rest = value->number >> 7; rest; rest >>= 8)
		len++;
	*out++ = len;
	while (len--)
		*out++ = len < 8 ? value->number >> 8 * len : 0;
	return out;
}

size_t package_encode(uint8_t package[PACKAGE_LEN_MAX],
		      const struct package_value *values, size_t count)
{
	uint8_t *body = package + 4, *end = body, *out = package;
	size_t len;

	for (size_t i = 0; i < count; i++)
		end = put_value(end, &values[i]);
	len = end - body;

	*out++ = BER_SEQUENCE;
	if (len >= BER_LONG_FORM)
		*out++ = BER_LONG_FORM | (len > UINT8_MAX ? 2 : 1);
	if (len > UINT8_MAX)
		*out++ = len >> 8;
	*out++ = len;
	memmove(out, body, len);
	return out + len - package;
}

struct span {
	const uint8_t *octets;
	size_t len;
};

static struct span take(struct span *from, size_t len)
{
	struct span front = { from->octets, len };

	from->octets += len;
	from->len -= len;
	return front;
}

/* Takes one element off the front. SNMP has no indefinite lengths. */
static bool take_element(struct span *from, uint8_t *tag, struct span *content)
{
	const uint8_t *header;
	uint64_t len;

	if (from->len < 2)
		return false;
	header = take(from, 2).octets;
	*tag = header[0];
	len = header[1];
	if (len & BER_LONG_FORM) {
		size_t size = len & ~BER_LONG_FORM;

		if (!size || size > sizeof(len) || size > from->len)
			return false;
		len = rtfm_number(take(from, size).octets, size);
	}
	if (len > from->len)
		return false;
	*content = take(from, len);
	return true;
}

/* Returns what is wrong with the value, or NULL. */
static const char *take_value(struct span *from, struct package_value *value)
{
	struct span content;

	*value = (struct package_value){};
	if (!take_element(from, &value->tag, &content))
		return "is missing or cut short";

	switch (value->tag) {
	case BER_NULL:
	case BER_IP_ADDRESS:
	case BER_OCTETS:
		if (content.len > sizeof(value->string.octets))
			return "is too long";
		value->tag = BER_OCTETS;
		value->string.len = content.len;
		memcpy(value->string.octets, content.octets, content.len);
		return NULL;
	case BER_INTEGER:
	case BER_COUNTER32:
	case BER_GAUGE:
	case BER_TICKS:
	case BER_COUNTER64:
		/* No attribute is negative, whatever an old meter's top bit says. */
		if (content.len == 9 && !content.octets[0])
			take(&content, 1);
		if (!content.len || content.len > sizeof(value->number))
			return "is no number of up to 64 bits";
		value->number = rtfm_number(content.octets, content.len);
		return NULL;
	default:
		return "has an unknown type";
	}
}

int package_decode(const uint8_t *package, size_t len,
		   struct package_value *values, size_t count,
		   struct ler_error *err)
{
	struct span all = { package, len }, body;
	uint8_t tag;

	if (!take_element(&all, &tag, &body) || tag != BER_SEQUENCE || all.len)
		return ler_fail(err, -EPROTO,
				"a data package is not one BER sequence");
	for (size_t i = 0; i < count; i++) {
		const char *fault = take_value(&body, &values[i]);

		if (fault)
			return ler_fail(err, -EPROTO,
					"value %zu of a data package %s", i + 1,
					fault);
	}
	if (body.len)
		return ler_fail(err, -EPROTO,
				"a data package has more than %zu values",
				count);
	return 0;
}

struct ler_operand rule_address(const struct ler_operand *operand, bool string)
{
	struct ler_operand padded = { .len = RULE_ADDRESS_MIN };

	if (operand->len >= RULE_ADDRESS_MIN)
		return *operand;
	if (operand->len)
		padded.octets[string ? 0 : 1] = operand->octets[0];
	return padded;
}

bool rule_has_strings(const struct ler_meter_rule_row *rule)
{
	const struct rtfm_attr *attr = rtfm_attr(rule->selector);

	return attr && !rtfm_attr_is_number(attr) &&
	       attr->syntax != RTFM_UNTYPED;
}
