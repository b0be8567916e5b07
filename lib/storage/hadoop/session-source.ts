/** The class's name, which its file must have too. */
export const SESSION_CLASS = 'MrpipeFiles';

/** What the session writes first, after anything that Hadoop's start-up scripts may print. */
export const GREETING = 'mrpipe-files-ready\n';

/**
 * The JVM's side of session.ts. Java 11 and later run a source file as it is, so nothing has to be compiled against
 * the user's version of Hadoop. It ends when its stdin does.
 *
 * A request is a count and that many words, each a length and UTF-8. A reply is a status, then the length and bytes of
 * its output, and those of its errors. Every number has four bytes.
 */
export const SESSION_SOURCE = String.raw`
import static java.nio.charset.StandardCharsets.UTF_8;
import java.io.*;
import java.util.*;
import java.util.concurrent.*;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FsShell;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.ToolRunner;

public class ${SESSION_CLASS} {
  static {
    // A site's logger may write to stdout, which is for the replies alone.
    System.setOut(System.err);
  }

  static final Configuration SETTINGS = new Configuration();
  static final Map<String, InputStream> OPEN = new HashMap<>();
  static final DataOutputStream REPLIES =
      new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));

  public static void main(String[] folder) throws IOException {
    new File(folder[0], "${SESSION_CLASS}.java").delete();
    new File(folder[0]).delete();
    File job = new File("job.xml");
    if (System.getenv("mapreduce_task_id") != null && job.exists()) SETTINGS.addResource(new Path(job.toURI()));
    REPLIES.writeBytes(${JSON.stringify(GREETING)});
    REPLIES.flush();
    // Another thread does the work, so that the end of stdin is noticed in the middle of a long copy.
    ExecutorService worker = Executors.newSingleThreadExecutor();
    DataInputStream requests = new DataInputStream(System.in);
    try {
      while (true) {
        String[] words = new String[requests.readInt()];
        for (int i = 0; i < words.length; i++) words[i] = new String(requests.readNBytes(requests.readInt()), UTF_8);
        worker.execute(() -> answer(words));
      }
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  static void answer(String[] words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(), errors = new ByteArrayOutputStream();
    System.setOut(new PrintStream(out, true, UTF_8));
    System.setErr(new PrintStream(errors, true, UTF_8));
    int status = 1;
    try {
      status = perform(words);
    } catch (Throwable fault) {
      System.err.println(words[0] + ": " + (fault.getMessage() == null ? fault : fault.getMessage()));
    }
    try {
      REPLIES.writeInt(status);
      for (ByteArrayOutputStream bytes : List.of(out, errors)) {
        REPLIES.writeInt(bytes.size());
        bytes.writeTo(REPLIES);
      }
      REPLIES.flush();
    } catch (IOException closed) {
      Runtime.getRuntime().halt(0);
    }
  }

  static int perform(String[] words) throws Exception {
    switch (words[0]) {
      case "read": // STREAM PATH LENGTH
        if (!OPEN.containsKey(words[1])) {
          Path path = new Path(words[2]);
          OPEN.put(words[1], path.getFileSystem(SETTINGS).open(path));
        }
        System.out.write(OPEN.get(words[1]).readNBytes(Integer.parseInt(words[3])));
        return 0;
      case "close": // STREAM
        if (OPEN.containsKey(words[1])) OPEN.remove(words[1]).close();
        return 0;
      case "list": // PATH DEPTH
        Path top = new Path(words[1]);
        list(top.getFileSystem(SETTINGS).getFileStatus(top), Integer.parseInt(words[2]));
        return 0;
      default:
        return shell(words);
    }
  }

  static void list(FileStatus status, int depth) throws IOException {
    Path path = status.getPath();
    if (status.isDirectory() && depth > 0) {
      for (FileStatus child : path.getFileSystem(SETTINGS).listStatus(path)) list(child, depth - 1);
    } else {
      String kind = status.isDirectory() ? "d " : "- ";
      System.out.print(kind + status.getLen() + " " + status.getModificationTime() + " " + path + "\0");
    }
  }

  static int shell(String[] words) throws Exception {
    Configuration settings = new Configuration(SETTINGS);
    // A file system reads its settings once, so a command that has its own cannot share one.
    if (words[0].equals("-D")) {
      for (String word : words) {
        if (word.contains(":/")) settings.setBoolean("fs." + word.split(":")[0] + ".impl.disable.cache", true);
      }
    }
    return ToolRunner.run(settings, new FsShell(), words);
  }
}
`;
