import AdminJSExpress from '@adminjs/express';
import { Database, Resource } from '@adminjs/sequelize';
import AdminJS from 'adminjs';
import express from 'express';
import { DataTypes, Sequelize } from 'sequelize';

// Only its JSON is measured, so its start is not charged with bundling a front end.
process.env.ADMIN_JS_SKIP_BUNDLE = 'true';

const sequelize = new Sequelize({ dialect: 'sqlite', storage: process.argv[2], logging: false });
const options = { timestamps: false, freezeTableName: true };
const Movie = sequelize.define('movies', { title: DataTypes.STRING, year: DataTypes.INTEGER }, options);
const Character = sequelize.define('characters', { name: DataTypes.STRING, birth: DataTypes.DATEONLY }, options);
Character.belongsTo(Movie, { foreignKey: 'movieId' });

AdminJS.registerAdapter({ Database, Resource });
const admin = new AdminJS({ resources: [Movie, Character] });
const server = express()
  .use(admin.options.rootPath, AdminJSExpress.buildRouter(admin))
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
// Its connection stands idle while the others are timed.
server.keepAliveTimeout = 120_000;
