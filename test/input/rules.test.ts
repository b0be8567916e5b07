import { prices } from '../../lib/analyses/stocks/datasets.ts';
import { dataset, field } from '../../lib/input/dataset.ts';
import { allOf, read } from './support.ts';

const fields = { city: field.text(), day: field.date() };
const table = dataset({ name: 'table', fields });

test.each([
  [() => field.integer({ minimum: 0 }), 'field.integer() has no setting "minimum". Did you mean min?'],
  [() => field.number({ allowempty: true }), 'Did you mean allowEmpty?'],
  [() => field.text({ min: 1 }), 'field.text() has no setting "min".'],
  [() => field.date({ upperCase: true }), 'field.date() has no setting "upperCase".'],
  [() => field.bigint({ max: '9' }), 'The setting "max" of field.bigint() must be a number, not "9".'],
  [() => field.text({ aliases: 'town' }), 'must be a list of texts'],
  [() => field.text('town'), 'The settings of field.text() must be an object'],
  [() => field.text({}, { allowEmpty: true }), 'an argument too many'],
  [() => field.number({ words: { many: 'ten' } }), 'a number for each word'],
  [() => field.number({ min: 2, max: 1 }), 'bounds that no number lies within'],
  [() => field.boolean({ words: {} }), 'field.boolean() has no setting "words"'],
  [() => field.list(field.text), 'The first argument of field.list() must be a field'],
  [() => field.list(field.text(), { delimiter: '|' }), 'Did you mean separator?'],
  [() => field.list(field.text(), { separator: '' }), 'must be text that is not empty'],
  [() => field.list(field.text(), { allowEmpty: true }), 'give it to the item'],
  [() => field.list(field.text({ path: 'tags' })), 'Give it to the list'],
  [() => field.text({ path: 'tags[*]' }), 'Give that path to a field.list()'],
  [() => field.date({ format: '%Y-%Q' }), 'whose %Q is not known'],
  [() => field.date({ format: '%Y %' }), 'whose % is not known'],
  [() => field.date({ format: 'YYYY-MM-DD' }), 'no part of a date'],
  [() => field.date({ format: '%Y-%M-%d' }), 'A month is %m'],
  [() => field.dateTime({ format: '%d.%m.%Y %I:%M' }), '%I and %p'],
  [() => field.dateTime({ zone: 'Europe/Olso' }), 'must be UTC or the IANA name'],
  [() => field.dateTime({ zone: 'BST' }), 'must be UTC or the IANA name'],
  [() => field.unixTime({ zone: 'UTC' }), 'has no setting "zone"'],
  [() => dataset({ name: 'a', fields, needsheader: true }), 'Did you mean needsHeader?'],
  [() => dataset({ name: 'a', columns: fields }), 'Did you mean fields?'],
  [() => dataset({ name: 'a' }), '"fields" of dataset() must be an object'],
  [() => dataset('a', fields), 'must be an object with a name and fields'],
  [() => dataset({ name: 'a', fields: { city: field.text } }), 'The field "city" must be a field'],
  [() => dataset({ name: 'a', fields: { age: { ...field.number(), least: 0 } } }), '"age" has no setting "least"'],
  [() => dataset({ name: 'a', fields, wide: true }), 'needs three fields'],
  [() => table.select(['cty']), 'Did you mean city?'],
  [() => table.select('city', 'day'), 'must be a list of the names of fields'],
  [() => table.select(['day'], { peroid: 'day' }), 'Did you mean period?'],
  [() => table.select(['city'], { period: 'day' }), '"period" of select() must be one of city, not "day"'],
  [() => table.select(['city'], { period: 'city' }), 'which is no time'],
])('refuses %s', (call, message) => expect(call).toThrow(message));

test('a dataset and a field may be spread into another', () => {
  const close = field.number({ ...prices.fields.close, max: 9 });
  const cheap = dataset({ ...prices, name: 'cheap', fields: { close } });
  expect(cheap.select(['close']).dataset.fields.close).toMatchObject({ above: 0, max: 9 });
});

test('words count in any case, and a bound may be a bigint', async () => {
  const selection = allOf({ size: field.integer({ words: { few: 3 } }), id: field.bigint({ min: 5n }) });
  expect(await read('size,id\nFew,5\n1,4\n', { selection })).toMatchObject({
    rows: [[3, 5n]],
    rejects: [{ reason: 'below 5' }],
  });
});
