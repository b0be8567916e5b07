import { dataset, field, hourOf, job, option } from 'mrpipe';

const posts = dataset({
  name: 'posts',
  fields: {
    shared: field.boolean({ allowEmpty: true }),
    tags: field.list(field.text(), { separator: '|' }),
    at: field.dateTime(),
  },
});

export default job({ inputs: { posts }, options: { comment: option.text('a remark') } }, ({ posts }, { comment }) =>
  posts.map(({ shared, tags, at }) => [String(shared), tags.length, tags.at(-1), hourOf(at), comment].join(' ')),
);
