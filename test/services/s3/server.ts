import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { folderWith } from '../../support/run.ts';

/**
 * moto on loopback, behind a proxy that shows the test each request before the server gets it. `env` gives Hadoop its
 * address and made-up keys, with the one provider that looks nowhere else for any.
 */
export async function startS3() {
  const moto = spawn(process.env.MOTO_SERVER ?? 'moto_server', ['-H', '127.0.0.1', '-p', '0']);
  moto.stdout.resume();
  const port = await new Promise((resolve, reject) => {
    createInterface(moto.stderr).on('line', (line) => {
      const found = /Running on http:\/\/127\.0\.0\.1:(\d+)/.exec(line);
      if (found) resolve(found[1]);
    });
    moto.on('error', (error) => reject(new Error(`${error.message}. pip install 'moto[server]', or set MOTO_SERVER.`)));
  });
  const s3 = { allows: (_request) => true };
  const proxy = createServer((incoming, reply) => {
    if (!s3.allows(incoming)) return void reply.destroy();
    const { method, url: path, headers } = incoming;
    const forwarded = request({ host: '127.0.0.1', port, method, path, headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forwarded.on('error', () => reply.destroy()));
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');

  const call = async (path, init) => (await fetch(`http://127.0.0.1:${port}/bucket${path}`, init)).text();
  await call('', { method: 'PUT' });
  return Object.assign(s3, {
    env: { HADOOP_CONF_DIR: settingsFor(`http://127.0.0.1:${proxy.address().port}`) },
    put: (key, body) => call(`/${encodeURI(key)}`, { method: 'PUT', body: Buffer.from(body) }),
    /** The keys of the files under a prefix, less that prefix. */
    keys: async (prefix) =>
      [...(await call(`?prefix=${prefix}`)).matchAll(/<Key>(.*?)<\/Key>/g)]
        .map(([, key]) => key.slice(prefix.length))
        .filter((key) => key !== '' && !key.endsWith('/')),
    stop() {
      proxy.close().closeAllConnections();
      moto.kill();
    },
  });
}

function settingsFor(endpoint) {
  const settings = folderWith();
  cpSync(process.env.HADOOP_CONF_DIR ?? join(process.env.HADOOP_HOME, 'etc/hadoop'), settings, { recursive: true });
  const properties = {
    endpoint,
    'endpoint.region': 'us-east-1',
    'path.style.access': 'true',
    'aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
    'access.key': 'made-up',
    'secret.key': 'made-up',
  };
  const elements = Object.entries(properties).map(
    ([name, value]) => `<property><name>fs.s3a.${name}</name><value>${value}</value></property>`,
  );
  const file = join(settings, 'core-site.xml');
  writeFileSync(file, readFileSync(file, 'utf8').replace('</configuration>', `${elements.join('')}</configuration>`));
  return settings;
}
