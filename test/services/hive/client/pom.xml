<!-- The jars of an embedded Hive, for .ci/hive. Maven has no Hive client, so RunStatements.java stands in for one. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>mrpipe</groupId>
  <artifactId>embedded-hive</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <!-- Hive's own POMs name these two. Nothing that is needed comes from them. -->
  <repositories>
    <repository>
      <id>repository-release</id>
      <url>file:///disabled</url>
      <releases><enabled>false</enabled></releases>
      <snapshots><enabled>false</enabled></snapshots>
    </repository>
    <repository>
      <id>shibboleth</id>
      <url>file:///disabled</url>
      <releases><enabled>false</enabled></releases>
      <snapshots><enabled>false</enabled></snapshots>
    </repository>
  </repositories>

  <dependencies>
    <!-- First on the class path, as it bundles its own copies of several libraries. -->
    <dependency><groupId>org.apache.hive</groupId><artifactId>hive-exec</artifactId><version>4.1.0</version></dependency>
    <dependency><groupId>org.apache.hive</groupId><artifactId>hive-metastore</artifactId><version>4.1.0</version></dependency>
    <dependency><groupId>org.apache.hadoop</groupId><artifactId>hadoop-client</artifactId><version>3.4.1</version></dependency>
    <dependency><groupId>org.apache.hadoop</groupId><artifactId>hadoop-hdfs</artifactId><version>3.4.1</version></dependency>
    <dependency><groupId>org.datanucleus</groupId><artifactId>datanucleus-api-jdo</artifactId><version>6.0.3</version></dependency>
    <dependency><groupId>org.datanucleus</groupId><artifactId>datanucleus-rdbms</artifactId><version>6.0.10</version></dependency>
    <dependency><groupId>org.datanucleus</groupId><artifactId>javax.jdo</artifactId><version>3.2.0-release</version></dependency>
  </dependencies>
</project>
